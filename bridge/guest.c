#include "bridge/guest.h"

#include "bridge/output_tail.h"
#include "common/attachment.h"
#include "common/memory.h"
#include "common/os/autogroup.h"
#include "common/os/clock.h"
#include "common/os/lifeline.h"
#include "common/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LOOK_MS = 50,
    // A longer gap between two looks means that this process was stopped, not that the guest hangs.
    LONGEST_GAP_MS = 1000,
    // Starting Python again costs about as much as waiting so long for an unwanted block.
    ABANDON_MS = 1000,
    TRACEBACK_MS = 1000,
};

// The order of a sum must not depend on the cores, nor that of a set on chance.
static const char *const FIXED_VARIABLES[] = {"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1",
                                              "MKL_NUM_THREADS=1", "PYTHONHASHSEED=0",
                                              "PYTHONUNBUFFERED=1"};

struct ws_guest {
    char *name;
    ws_bridge_t *bridge;
    pid_t pid; // 0 if it is adopted
    bool is_attended, has_ended, was_killed;
    int output; // or -1
    ws_output_tail_t last_words;
};

static const char **new_environment(void) {
    size_t count = 0, kept = WS_COUNT_OF(FIXED_VARIABLES);
    while (environ[count])
        count++;
    const char **variables = ws_alloc(kept + count + 1, sizeof *variables);
    memcpy(variables, FIXED_VARIABLES, sizeof FIXED_VARIABLES);
    for (size_t i = 0; i < count; i++) {
        bool is_fixed = false;
        for (size_t j = 0; j < WS_COUNT_OF(FIXED_VARIABLES); j++)
            is_fixed |= strncmp(environ[i], variables[j], strcspn(variables[j], "=") + 1) == 0;
        if (!is_fixed)
            variables[kept++] = environ[i];
    }
    return variables;
}

// In a process group of its own, Ctrl-C does not reach a guest, and its children can be killed with
// it. A new session would also be a new autogroup of normal priority, so a guest gets one only to
// have it lowered: when its host is an idle worker in a session of the owner's.
static int grouping_flag(const ws_guest_t *guest) {
    if (guest->is_attended)
        return 0;
    const bool is_idle = (sched_getscheduler(0) & ~SCHED_RESET_ON_FORK) == SCHED_IDLE;
    return is_idle && ws_autogroup_can_be_lowered() ? POSIX_SPAWN_SETSID : POSIX_SPAWN_SETPGROUP;
}

// `sources` become the descriptors from 0 on. Returns an errno.
static int spawn(ws_guest_t *guest, const char *program, const char *const *arguments,
                 const int sources[WS_REPORT_DESCRIPTOR + 1]) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int copies[WS_REPORT_DESCRIPTOR + 1], status = 0;
    for (int i = 0; i <= WS_REPORT_DESCRIPTOR; i++) {
        // Out of the way first, since one's number may be another's place.
        copies[i] = fcntl(sources[i], F_DUPFD_CLOEXEC, WS_REPORT_DESCRIPTOR + 1);
        status = copies[i] < 0 ? EMFILE : status;
        posix_spawn_file_actions_adddup2(&actions, copies[i], i);
    }
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    const int grouping = grouping_flag(guest);
    if (grouping == POSIX_SPAWN_SETPGROUP) {
        // Or the terminal would stop it at a read or a write, as it stops a background job.
        sigaddset(&signals, SIGTTIN);
        sigaddset(&signals, SIGTTOU);
    }
    posix_spawnattr_setsigmask(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, (short)(POSIX_SPAWN_SETSIGMASK | grouping));
    const char **environment = new_environment();
    if (status == 0)
        status = posix_spawnp(&guest->pid, program, &actions, &attributes, (char *const *)arguments,
                              (char *const *)environment);
    if (status == 0 && grouping == POSIX_SPAWN_SETSID)
        ws_autogroup_lower(guest->pid);
    free(environment);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    for (int i = 0; i <= WS_REPORT_DESCRIPTOR; i++)
        if (copies[i] >= 0)
            close(copies[i]);
    return status;
}

static int launch(ws_guest_t *guest, const char *program, const char *const *arguments) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return errno;
    guest->output = ends[0];
    fcntl(guest->output, F_SETFL, O_NONBLOCK);
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC), lifeline = ws_lifeline_open();
    const int output = guest->is_attended ? STDERR_FILENO : ends[1];
    const int status = spawn(guest, program, arguments,
                             (int[]){guest->is_attended ? STDIN_FILENO : nothing, output, output,
                                     ws_bridge_descriptor(guest->bridge), lifeline, STDERR_FILENO});
    const int opened[] = {ends[1], nothing, lifeline};
    for (size_t i = 0; i < WS_COUNT_OF(opened); i++)
        if (opened[i] >= 0)
            close(opened[i]);
    return status;
}

ws_guest_t *ws_guest_adopt(const char *name, ws_bridge_t *bridge) {
    ws_guest_t *guest = ws_alloc(1, sizeof *guest);
    guest->name = ws_strdup(name);
    guest->bridge = bridge;
    guest->is_attended = true;
    guest->output = -1;
    return guest;
}

ws_guest_t *ws_guest_start(const char *name, const char *program, const char *const *arguments,
                           bool is_attended, ws_error_t *error) {
    ws_bridge_t *bridge = ws_bridge_new(error);
    if (!bridge)
        return NULL;
    ws_guest_t *guest = ws_guest_adopt(name, bridge);
    guest->is_attended = is_attended;
    const int status = launch(guest, program, arguments);
    if (status == 0)
        return guest;
    ws_error_set(error, NULL, "cannot start %.200s: %s", program, strerror(status));
    guest->pid = 0;
    ws_guest_destroy(guest);
    return NULL;
}

// It is reaped only after the signal, so that its id cannot have gone to another.
static void stop(ws_guest_t *guest) {
    if (guest->pid > 0 && !guest->has_ended) {
        kill(guest->is_attended ? guest->pid : -guest->pid, SIGKILL);
        while (waitpid(guest->pid, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    guest->has_ended = true;
}

void ws_guest_destroy(ws_guest_t *guest) {
    if (!guest)
        return;
    stop(guest);
    if (guest->output >= 0)
        close(guest->output);
    ws_bridge_destroy(guest->bridge);
    free(guest->name);
    free(guest);
}

pid_t ws_guest_pid(const ws_guest_t *guest) {
    return guest->pid;
}

bool ws_guest_has_ended(const ws_guest_t *guest) {
    return guest->has_ended;
}

static void listen_in(ws_guest_t *guest, bool is_passed_on) {
    if (guest->output >= 0)
        ws_output_tail_read(&guest->last_words, guest->output, is_passed_on);
}

// With SIGCHLD ignored there is no child left to ask about, and its end is all that is known.
static bool has_exited(const ws_guest_t *guest, siginfo_t *end) {
    *end = (siginfo_t){0};
    return guest->pid > 0 &&
           (waitid(P_PID, (id_t)guest->pid, end, WEXITED | WNOHANG | WNOWAIT) != 0 || end->si_pid);
}

bool ws_guest_is_alive(ws_guest_t *guest, ws_error_t *how) {
    siginfo_t end;
    if (guest->has_ended || !has_exited(guest, &end))
        return !guest->has_ended;
    const bool has_signal = end.si_code == CLD_KILLED || end.si_code == CLD_DUMPED;
    guest->was_killed = has_signal && (end.si_status == SIGKILL || end.si_status == SIGTERM);
    if (guest->was_killed)
        ws_error_set(how, NULL, "the process of %s (%d) was killed", guest->name, guest->pid);
    else if (has_signal)
        ws_error_set(how, NULL, "%s crashed (%s)", guest->name, strsignal(end.si_status));
    else
        ws_error_set(how, NULL, "%s ended its process with status %d", guest->name, end.si_status);
    listen_in(guest, false);
    ws_output_tail_append(&guest->last_words, how);
    stop(guest);
    return false;
}

// A guest answers SIGUSR1 by printing where it is, and ending.
static void stop_hanging(ws_guest_t *guest, const ws_call_t *call, ws_error_t *error) {
    guest->last_words.length = 0;
    kill(guest->pid, SIGUSR1);
    siginfo_t end;
    for (const int64_t end_ms = ws_clock_ms() + TRACEBACK_MS;
         !has_exited(guest, &end) && ws_clock_ms() < end_ms;) {
        poll(NULL, 0, 1);
        listen_in(guest, false);
    }
    listen_in(guest, false);
    stop(guest);
    const bool is_keyed =
        call->word == WS_RUN_BLOCK || call->word == WS_EXCHANGE || call->word >= WS_PREDICT;
    ws_error_set(error, NULL, "%s hangs, or needs more than %g s%s", guest->name, call->timeout_s,
                 is_keyed ? ", its code_timeout_s" : "");
    ws_output_tail_append(&guest->last_words, error);
}

static bool send_file(ws_bridge_t *bridge) {
    const ws_reader_t asked = ws_bridge_bytes(bridge, WS_TEXT_BLOCK);
    ws_hash_text_t hex = {""};
    ws_hash_t hash;
    if (asked.left == sizeof hex.text - 1)
        memcpy(hex.text, asked.bytes, asked.left);
    ws_attachment_t *file = ws_hash_parse(&hash, hex.text) ? ws_attachment_find(&hash) : NULL;
    if (file)
        ws_bridge_put(bridge, WS_TEXT_BLOCK, WS_UINT8, ws_attachment_text(file),
                      strlen(ws_attachment_text(file)));
    ws_attachment_release(file);
    return file != NULL;
}

static bool answer(ws_guest_t *guest, const ws_call_t *call, uint32_t question, ws_error_t *error) {
    if (question == WS_ASK_FILE
            ? !send_file(guest->bridge)
            : !call->answer || !call->answer(call->context, guest->bridge, question))
        return ws_fail(error, "%s has damaged the memory that it shares", guest->name);
    return ws_bridge_is_sound(guest->bridge, error);
}

static bool is_abandoned(const ws_call_t *call) {
    return call->is_abandoned && *call->is_abandoned;
}

typedef struct {
    int64_t looked_ms, taken_ms, unwanted_ms;
} watch_t;

// Returns false if the call has come to an end without the guest's word.
static bool look(ws_guest_t *guest, const ws_call_t *call, watch_t *watch, ws_error_t *error) {
    const int64_t now_ms = ws_clock_ms();
    const int64_t passed_ms = WS_MIN(now_ms - watch->looked_ms, LONGEST_GAP_MS);
    if (passed_ms < LOOK_MS / 2)
        return true;
    watch->looked_ms = now_ms;
    watch->taken_ms += passed_ms;
    watch->unwanted_ms += is_abandoned(call) ? passed_ms : 0;
    if (!ws_guest_is_alive(guest, error))
        return false;
    listen_in(guest, true);
    *ws_bridge_abandon_flag(guest->bridge) = is_abandoned(call);
    if (guest->is_attended)
        return true;
    if (watch->unwanted_ms > ABANDON_MS)
        stop(guest);
    else if (call->timeout_s > 0 && (double)watch->taken_ms > 1000 * call->timeout_s)
        stop_hanging(guest, call, error);
    return !guest->has_ended;
}

static bool converse(ws_guest_t *guest, const ws_call_t *call, uint32_t *word, ws_error_t *error) {
    watch_t watch = {.looked_ms = ws_clock_ms()};
    ws_bridge_pass(guest->bridge, call->word);
    for (;;) {
        const bool has_turn = ws_bridge_await(guest->bridge, LOOK_MS, word);
        if (has_turn && (*word == WS_RETURN || *word == WS_RAISE))
            return true;
        if (!look(guest, call, &watch, error) || (has_turn && !answer(guest, call, *word, error)))
            return false;
        if (has_turn)
            ws_bridge_pass(guest->bridge, WS_ANSWER);
    }
}

static void take_failure(ws_guest_t *guest, const ws_call_t *call, ws_error_t *error) {
    ws_reader_t list = ws_bridge_bytes(guest->bridge, WS_TEXT_BLOCK);
    const char *message = ws_reader_text(&list), *key = ws_reader_text(&list);
    ws_error_set(error, NULL, "%s", message && *message ? message : "it failed and gave no reason");
    const char *is_import = ws_reader_text(&list);
    error->is_of_this_machine = is_import && *is_import;
    if (call->take_failure && key)
        call->take_failure(call->context, key, error);
}

ws_call_end_t ws_guest_call(ws_guest_t *guest, const ws_call_t *call, ws_error_t *error) {
    guest->last_words.length = 0;
    atomic_store_explicit(ws_bridge_abandon_flag(guest->bridge), false, memory_order_relaxed);
    if (call->put)
        call->put(call->context, guest->bridge);
    uint32_t word = WS_RAISE;
    if (!ws_bridge_is_sound(guest->bridge, error) || !converse(guest, call, &word, error)) {
        stop(guest);
        return is_abandoned(call)  ? WS_CALL_ABANDONED
               : guest->was_killed ? WS_CALL_KILLED
                                   : WS_CALL_FAILED;
    }
    listen_in(guest, true);
    if (is_abandoned(call))
        return WS_CALL_ABANDONED;
    if (word == WS_RAISE)
        take_failure(guest, call, error);
    return word == WS_RETURN && (!call->take || call->take(call->context, guest->bridge, error))
               ? WS_CALL_DONE
               : WS_CALL_FAILED;
}
