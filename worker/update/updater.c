#include "worker/update/updater.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/signals.h"
#include "worker/update/download.h"
#include "worker/update/installer.h"
#include "worker/update/trial.h"

#include <time.h>

// After the program could not be written. The wait doubles, since each try fills a full disk again.
enum { FIRST_STAGE_WAIT_MS = 5000, LONGEST_STAGE_WAIT_MS = 600000 };

struct ws_updater {
    ws_release_key_t key;
    bool is_on_trial;
    ws_trial_t trial;

    ws_program_path_t installed;
    ws_download_t *download;
    ws_installer_t *installer; // NULL if it cannot update any more
    bool is_staged;
    int64_t stage_ms, stage_wait_ms; // the earliest time for that, and the wait after a failure
    ws_error_t folder_fault;         // as found at the start, or ""
    char note[WS_MAX_REMARK_BYTES + 1];
};

static void set_note(ws_updater_t *updater, const char *text) {
    if (*text && strncmp(text, updater->note, WS_MAX_REMARK_BYTES) != 0)
        fprintf(stderr, "%s\n", text);
    snprintf(updater->note, sizeof updater->note, "%s", text);
}

ws_updater_t *ws_updater_new(const ws_release_key_t *key, const ws_model_t *const *models) {
    const bool is_on_trial = ws_trial_is_under_way();
    if (!key && !is_on_trial)
        return NULL;
    ws_updater_t *updater = ws_alloc(1, sizeof *updater);
    updater->is_on_trial = is_on_trial;
    if (key) // a trial fails without it, as when the desk's owner has just turned updates off
        updater->key = *key;
    if (is_on_trial) {
        ws_process_end_with_parent();
        snprintf(updater->note, sizeof updater->note, "version %s is on trial", ws_version());
        fprintf(stderr, "%s\n", updater->note);
        ws_trial_begin(&updater->trial, models);
    } else if (ws_program_find_installed(&updater->installed)) {
        ws_survive_file_size_limit();
        updater->download = ws_download_new(key, ws_version(), ws_platform());
        updater->installer = ws_installer_new(updater->installed.text, &ws_real_disk);
        ws_error_t error;
        if (!ws_installer_tidy(updater->installer, &error))
            updater->folder_fault = error;
        set_note(updater, updater->folder_fault.text);
    } else {
        set_note(updater, "cannot update: the program's own file is not to be found");
    }
    return updater;
}

void ws_updater_finish(ws_updater_t *updater) {
    if (!updater)
        return;
    const bool is_on_trial = updater->is_on_trial;
    const ws_trial_verdict_t verdict = updater->trial.verdict;
    if (updater->is_staged) {
        ws_error_t reason = {.text = "its trial was cut short"};
        ws_installer_abandon(updater->installer, WS_BLAME_CIRCUMSTANCES, time(NULL), &reason);
    }
    ws_download_destroy(updater->download);
    ws_installer_destroy(updater->installer);
    free(updater);
    if (is_on_trial) {
        ws_code_stop_guests();
        exit((int)verdict);
    }
}

void ws_updater_ask(ws_updater_t *updater, ws_connection_t *connection) {
    ws_message_t request;
    if (updater && (updater->is_on_trial
                        ? ws_trial_request(&updater->trial, ws_clock_ms(), &request)
                        : updater->installer &&
                              ws_download_request(updater->download, ws_clock_ms(), &request)))
        ws_connection_send(connection, &request);
}

static void consider_offer(ws_updater_t *updater) {
    const ws_release_t *release = ws_download_release(updater->download);
    ws_error_t note;
    if (ws_installer_is_ready_for(updater->installer, release, time(NULL), &note)) {
        ws_download_start(updater->download);
        updater->stage_ms = 0;
        updater->stage_wait_ms = FIRST_STAGE_WAIT_MS;
        ws_error_set(&note, NULL, "fetching version %s", release->version);
    }
    set_note(updater, note.text);
}

// The work is handed back only once the program is on the disk, so a full disk costs none.
static void stage(ws_updater_t *updater) {
    if (ws_clock_ms() < updater->stage_ms)
        return;
    ws_error_t error;
    updater->is_staged =
        ws_installer_stage(updater->installer, ws_download_release(updater->download),
                           ws_download_program(updater->download), time(NULL), &error);
    if (updater->is_staged) {
        ws_download_drop(updater->download);
        ws_error_set(&error, NULL, "leaving the farm to try version %s",
                     ws_download_release(updater->download)->version);
    } else {
        updater->stage_ms = ws_clock_ms() + updater->stage_wait_ms;
        updater->stage_wait_ms = WS_MIN(2 * updater->stage_wait_ms, LONGEST_STAGE_WAIT_MS);
    }
    set_note(updater, error.text);
}

void ws_updater_take(ws_updater_t *updater, const ws_message_t *answer) {
    if (updater && updater->is_on_trial)
        ws_trial_take(&updater->trial, answer, &updater->key);
    if (!updater || !updater->installer || updater->is_staged)
        return;
    ws_error_t error;
    switch (ws_download_take(updater->download, answer, ws_clock_ms(), &error)) {
    case WS_DOWNLOAD_NOTHING:
        if (*updater->folder_fault.text && ws_installer_tidy(updater->installer, &error))
            *updater->folder_fault.text = '\0';
        set_note(updater, updater->folder_fault.text);
        break;
    case WS_DOWNLOAD_REFUSED:
        ws_error_prefix(&error, "refused an update");
        set_note(updater, error.text);
        break;
    case WS_DOWNLOAD_OFFERED:
        consider_offer(updater);
        break;
    case WS_DOWNLOAD_UNDER_WAY:
        break;
    case WS_DOWNLOAD_COMPLETE:
        stage(updater);
        break;
    }
}

void ws_updater_lose_connection(ws_updater_t *updater, ws_connection_event_t end, const char *why) {
    if (!updater || !updater->is_on_trial || updater->trial.verdict != WS_TRIAL_OPEN)
        return;
    fprintf(stderr, "%s\n", why);
    updater->trial.verdict = end == WS_CONNECTION_LOST ? WS_TRIAL_NO_ANSWER : WS_TRIAL_REFUSED;
}

bool ws_updater_needs_leave(const ws_updater_t *updater) {
    return updater && (updater->is_staged || updater->trial.verdict != WS_TRIAL_OPEN);
}

static void become_successor(ws_updater_t *updater, const char *version) {
    fprintf(stderr, "updated to version %s; starting again\n", version);
    ws_code_stop_guests();
    ws_program_start_again(updater->installed.text);
    ws_error_t note;
    ws_error_set(&note, NULL, "version %s is in place, and runs from the next start on", version);
    set_note(updater, note.text);
    ws_installer_destroy(updater->installer);
    updater->installer = NULL;
}

bool ws_updater_upgrade(ws_updater_t *updater, const volatile sig_atomic_t *is_stopping) {
    if (!updater || !updater->is_staged)
        return !updater || !updater->is_on_trial;
    updater->is_staged = false;
    ws_blame_t blame = WS_BLAME_UNCLEAR;
    ws_error_t error;
    if (ws_trial_run(ws_installer_staged_path(updater->installer), ws_program_arguments(),
                     WS_TRIAL_LIMIT_MS, is_stopping, &blame, &error) &&
        ws_installer_commit(updater->installer, &error)) {
        become_successor(updater, ws_download_release(updater->download)->version);
    } else {
        ws_installer_abandon(updater->installer, blame, time(NULL), &error);
        set_note(updater, error.text);
    }
    return true;
}

const char *ws_updater_note(const ws_updater_t *updater) {
    return updater ? updater->note : "";
}
