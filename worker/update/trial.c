#include "worker/update/trial.h"

#include "common/exit_status.h"
#include "common/os/clock.h"
#include "common/os/process.h"
#include "waveform/runtime/runner.h"

#define VARIABLE "WAVESWEEP_TRIAL"

enum {
    LOOK_MS = 20,
    GRACE_MS = 3000, // for a child that is asked to end
    REQUEST_MS = 500,
    ANSWERS_TO_PASS = 6,
    MOST_REQUESTS = 60,
};

// The time is counted, not read from the clock, since the machine may sleep meanwhile.
static bool wait_for_end(ws_pid_t child, int64_t limit_ms, const volatile sig_atomic_t *is_stopping,
                         ws_process_end_t *end) {
    for (int64_t waited_ms = 0; !ws_process_try_reap(child, end); waited_ms += LOOK_MS) {
        if (waited_ms >= limit_ms || (is_stopping && *is_stopping))
            return false;
        ws_clock_sleep_ms(LOOK_MS);
    }
    return true;
}

static void end_child(ws_pid_t child) {
    ws_process_end_t end;
    ws_process_signal(child, WS_PROCESS_TERMINATE);
    if (wait_for_end(child, GRACE_MS, NULL, &end))
        return;
    ws_process_signal(child, WS_PROCESS_KILL);
    ws_process_reap(child);
}

static ws_blame_t explain(const ws_process_end_t *end, ws_error_t *error) {
    static const struct {
        int exit_status;
        ws_blame_t blame;
        const char *reason;
    } ENDS[] = {
        {WS_TRIAL_WRONG_ANSWERS, WS_BLAME_PROGRAM, "it gets the known answers wrong"},
        {WS_TRIAL_REFUSED, WS_BLAME_UNCLEAR, "it cannot join, since the coordinator refuses it"},
        {WS_TRIAL_NO_ANSWER, WS_BLAME_CIRCUMSTANCES, "it got no answer from the coordinator"},
        {WS_TRIAL_WITHDRAWN, WS_BLAME_CIRCUMSTANCES, "it was withdrawn during its trial"},
        {WS_TRIAL_OPEN, WS_BLAME_CIRCUMSTANCES, "its trial was cut short"},
        {WS_EXIT_INTERRUPTED, WS_BLAME_CIRCUMSTANCES, "its trial was cut short"},
    };
    if (end->signal_name) {
        ws_error_set(error, NULL, "it %s (%s)", end->has_crashed ? "crashed" : "was killed",
                     end->signal_name);
        return end->has_crashed ? WS_BLAME_PROGRAM : WS_BLAME_CIRCUMSTANCES;
    }
    for (size_t i = 0; i < sizeof ENDS / sizeof *ENDS; i++)
        if (ENDS[i].exit_status == end->exit_status) {
            ws_error_set(error, NULL, "%s", ENDS[i].reason);
            return ENDS[i].blame;
        }
    // The cause may be a missing library or a lack of memory, which can pass.
    ws_error_set(error, NULL, "it does not start here, and ends with status %d", end->exit_status);
    return WS_BLAME_UNCLEAR;
}

bool ws_trial_run(const char *program, const char *const *arguments, int64_t limit_ms,
                  const volatile sig_atomic_t *is_stopping, ws_blame_t *blame, ws_error_t *error) {
    ws_process_watch_children();
    const ws_pid_t child =
        ws_process_start(&(ws_launch_t){.program = program,
                                        .arguments = arguments,
                                        .variables = (const char *[]){VARIABLE "=1", NULL}});
    *blame = WS_BLAME_UNCLEAR;
    if (!child)
        return ws_fail(error, "it does not start here: %s", strerror(errno));
    ws_process_end_t end;
    if (!wait_for_end(child, limit_ms, is_stopping, &end)) {
        const bool hangs = !*is_stopping;
        end_child(child);
        if (hangs)
            return ws_fail(error, "it hangs");
        end = (ws_process_end_t){.exit_status = WS_TRIAL_OPEN};
    }
    if (!end.signal_name && end.exit_status == WS_TRIAL_PASSED)
        return true;
    *blame = explain(&end, error);
    return false;
}

bool ws_trial_is_under_way(void) {
    return getenv(VARIABLE) != NULL;
}

// The coordinator cannot check a model whose revision it does not have.
void ws_trial_begin(ws_trial_t *trial, const ws_model_t *const *models) {
    for (const ws_model_t *const *model = models; *model; model++) {
        ws_hash_text_t answer;
        ws_error_t ignored;
        if (!ws_runner_answer(*model, &answer, &ignored) ||
            strncmp(answer.text, (*model)->known_answer, strlen((*model)->known_answer)) != 0) {
            fprintf(stderr, "the known answers of model %s are wrong\n", (*model)->name);
            trial->verdict = WS_TRIAL_WRONG_ANSWERS;
        }
    }
}

bool ws_trial_request(ws_trial_t *trial, int64_t now_ms, ws_message_t *request) {
    if (trial->verdict != WS_TRIAL_OPEN || now_ms < trial->request_ms)
        return false;
    trial->request_ms = now_ms + REQUEST_MS;
    if (++trial->requests > MOST_REQUESTS)
        trial->verdict = WS_TRIAL_NO_ANSWER;
    *request = (ws_message_t){.type = WS_RELEASE_FETCH, .name = ws_bytes_of_text(ws_platform())};
    return true;
}

void ws_trial_take(ws_trial_t *trial, const ws_message_t *answer, const ws_release_key_t *key) {
    if (trial->verdict != WS_TRIAL_OPEN)
        return;
    ws_release_t release;
    ws_error_t ignored;
    if (!ws_release_parse(&release, (ws_reader_t){answer->text.bytes, answer->text.length},
                          &ignored) ||
        !ws_release_check_signature(&release, key, &ignored) ||
        !streq(release.version, ws_version()))
        trial->verdict = WS_TRIAL_WITHDRAWN;
    else if (++trial->answers == ANSWERS_TO_PASS)
        trial->verdict = WS_TRIAL_PASSED;
}
