#include "bridge/guest.h"

#include "bridge/output_tail.h"
#include "common/attachment.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/lifeline.h"
#include "common/os/pipe.h"
#include "common/os/process.h"
#include "common/text.h"

#include <errno.h>
#include <stdlib.h>

enum {
    LOOK_MS = 50,
    // A longer gap between two looks means that this process was stopped, not that the guest hangs.
    LONGEST_GAP_MS = 1000,
    // Starting Python again costs about as much as waiting so long for an unwanted block.
    ABANDON_MS = 1000,
    TRACEBACK_MS = 1000,
};

// The order of a sum must not depend on the cores, nor that of a set on chance.
static const char *const FIXED_VARIABLES[] = {"OMP_NUM_THREADS=1",  "OPENBLAS_NUM_THREADS=1",
                                              "MKL_NUM_THREADS=1",  "PYTHONHASHSEED=0",
                                              "PYTHONUNBUFFERED=1", NULL};

struct ws_guest {
    char *name;
    ws_bridge_t *bridge;
    ws_pid_t pid; // 0 if it is adopted
    bool is_attended, has_ended, was_killed;
    int output; // or -1
    ws_output_tail_t tail;
};

// Sets errno on failure. In a process group of its own, a guest is out of reach of Ctrl-C, and its
// children can be killed with it.
static bool launch(ws_guest_t *guest, const char *program, const char *const *arguments) {
    ws_pipe_t ends;
    if (!ws_pipe_open(&ends, 0))
        return false;
    guest->output = ends.reading_end;
    int empty = ws_descriptor_open_empty(), lifeline = ws_lifeline_open();
    const int output = guest->is_attended ? WS_STDERR : ends.writing_end;
    const int descriptors[] = {[WS_STDIN] = guest->is_attended ? WS_STDIN : empty,
                               [WS_STDOUT] = output,
                               [WS_STDERR] = output,
                               [WS_BRIDGE_DESCRIPTOR] = ws_bridge_descriptor(guest->bridge),
                               [WS_LIFELINE_DESCRIPTOR] = lifeline,
                               [WS_REPORT_DESCRIPTOR] = WS_STDERR};
    guest->pid = ws_process_start(
        &(ws_launch_t){.program = program,
                       .arguments = arguments,
                       .variables = FIXED_VARIABLES,
                       .descriptors = descriptors,
                       .descriptor_count = WS_COUNT_OF(descriptors),
                       .group = guest->is_attended ? WS_GROUP_OF_PARENT : WS_GROUP_FOR_COMPUTING});
    ws_descriptor_close(&ends.writing_end);
    ws_descriptor_close(&empty);
    ws_descriptor_close(&lifeline);
    return guest->pid != 0;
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
    if (launch(guest, program, arguments))
        return guest;
    ws_error_set(error, NULL, "cannot start %.200s: %s", program ? program : arguments[0],
                 strerror(errno));
    ws_guest_destroy(guest);
    return NULL;
}

// It is reaped only after the signal, so that its id cannot have gone to another.
static void stop(ws_guest_t *guest) {
    if (guest->pid > 0 && !guest->has_ended) {
        ws_process_signal(guest->pid, guest->is_attended ? WS_PROCESS_KILL : WS_PROCESS_KILL_GROUP);
        ws_process_reap(guest->pid);
    }
    guest->has_ended = true;
}

void ws_guest_destroy(ws_guest_t *guest) {
    if (!guest)
        return;
    stop(guest);
    ws_descriptor_close(&guest->output);
    ws_bridge_destroy(guest->bridge);
    free(guest->name);
    free(guest);
}

int ws_guest_pid(const ws_guest_t *guest) {
    return guest->pid;
}

bool ws_guest_has_ended(const ws_guest_t *guest) {
    return guest->has_ended;
}

static void read_output(ws_guest_t *guest, bool is_passed_on) {
    if (guest->output >= 0)
        ws_output_tail_read(&guest->tail, guest->output, is_passed_on);
}

static bool has_exited(const ws_guest_t *guest, ws_process_end_t *end) {
    return guest->pid > 0 && ws_process_has_ended(guest->pid, end);
}

bool ws_guest_is_alive(ws_guest_t *guest, ws_error_t *how) {
    ws_process_end_t end;
    if (guest->has_ended || !has_exited(guest, &end))
        return !guest->has_ended;
    guest->was_killed = end.was_killed;
    if (guest->was_killed)
        ws_error_set(how, NULL, "the process of %s (%d) was killed", guest->name, guest->pid);
    else if (end.signal_name)
        ws_error_set(how, NULL, "%s crashed (%s)", guest->name, end.signal_name);
    else
        ws_error_set(how, NULL, "%s ended its process with status %d", guest->name,
                     end.exit_status);
    read_output(guest, false);
    ws_output_tail_append(&guest->tail, how);
    stop(guest);
    return false;
}

static void stop_hanging(ws_guest_t *guest, const ws_call_t *call, ws_error_t *error) {
    guest->tail.length = 0;
    ws_process_signal(guest->pid, WS_PROCESS_SHOW_STACK);
    ws_process_end_t end;
    for (const int64_t end_ms = ws_clock_ms() + TRACEBACK_MS;
         !has_exited(guest, &end) && ws_clock_ms() < end_ms;) {
        ws_clock_sleep_ms(1);
        read_output(guest, false);
    }
    read_output(guest, false);
    stop(guest);
    const bool is_keyed =
        call->word == WS_RUN_BLOCK || call->word == WS_EXCHANGE || call->word >= WS_PREDICT;
    ws_error_set(error, NULL, "%s hangs, or needs more than %g s%s", guest->name, call->timeout_s,
                 is_keyed ? ", its code_timeout_s" : "");
    ws_output_tail_append(&guest->tail, error);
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
    read_output(guest, true);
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
    guest->tail.length = 0;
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
    read_output(guest, true);
    if (is_abandoned(call))
        return WS_CALL_ABANDONED;
    if (word == WS_RAISE)
        take_failure(guest, call, error);
    return word == WS_RETURN && (!call->take || call->take(call->context, guest->bridge, error))
               ? WS_CALL_DONE
               : WS_CALL_FAILED;
}
