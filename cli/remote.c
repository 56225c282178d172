#include "cli/remote.h"

#include "common/buffer.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/signals.h"
#include "common/text.h"

#include <inttypes.h>

enum { REPLY_WAIT_MS = 60000, LOOK_MS = 100, AGAIN_MS = 10, RECONNECT_MS = 1000, FOLLOW_MS = 500 };

struct ws_remote {
    ws_destination_t target;
    ws_key_t *key;
    ws_connection_t *connection;
    bool is_open, is_patient, has_complained, has_told_of_wait;
    ws_buffer_t text;
};

ws_key_t *ws_destination_of_options(ws_destination_t *target, const ws_params_t *options,
                                    ws_key_role_t role, ws_error_t *error) {
    if (!ws_params_is_set(options, WS_OPTION_CONNECT) ||
        !ws_params_is_set(options, WS_OPTION_KEY)) {
        ws_error_set(error, NULL, "this needs --connect HOST:PORT and --key %s.key",
                     ws_key_role_name(role));
        return NULL;
    }
    target->name = ws_params_text(options, WS_OPTION_CONNECT);
    ws_key_t *key = ws_address_parse(&target->address, target->name, false, error)
                        ? ws_key_read(ws_params_text(options, WS_OPTION_KEY), role, error)
                        : NULL;
    target->key = key;
    return key;
}

bool ws_sweep_id_of_arguments(const ws_arguments_t *arguments, uint64_t *sweep_id,
                              ws_error_t *error) {
    int64_t id = 0;
    if (arguments->operand_count > 0 && (!ws_parse_integer(arguments->operands[0], &id) || id < 1))
        return ws_fail(error, "'%.60s' is no sweep's id; 'wavesweep status' lists them",
                       arguments->operands[0]);
    *sweep_id = (uint64_t)id;
    return true;
}

ws_remote_t *ws_remote_new(const ws_params_t *options, ws_error_t *error) {
    if (!ws_descriptors_require(WS_CONNECTION_DESCRIPTORS, error))
        return NULL;
    ws_remote_t *remote = ws_alloc(1, sizeof *remote);
    remote->key = ws_destination_of_options(&remote->target, options, WS_CLIENT, error);
    if (remote->key) {
        ws_catch_stop_signals();
        return remote;
    }
    free(remote);
    return NULL;
}

static void hang_up(ws_remote_t *remote) {
    ws_connection_destroy(remote->connection);
    remote->connection = NULL;
    remote->is_open = false;
}

void ws_remote_destroy(ws_remote_t *remote) {
    if (!remote)
        return;
    hang_up(remote);
    ws_key_destroy(remote->key);
    ws_buffer_clear(&remote->text);
    free(remote);
}

void ws_remote_be_patient(ws_remote_t *remote) {
    remote->is_patient = true;
}

bool ws_sleep_ms(int duration_ms) {
    for (; duration_ms > 0 && !ws_stop_signal; duration_ms -= LOOK_MS)
        zclock_sleep(WS_MIN(duration_ms, LOOK_MS));
    return !ws_stop_signal;
}

// Returns WS_CONNECTION_MESSAGE with the reply.
static ws_connection_event_t exchange(ws_remote_t *remote, const ws_message_t *request,
                                      ws_message_t *reply, ws_error_t *error) {
    if (!remote->connection && !(remote->connection = ws_connection_new(&remote->target, error)))
        return WS_CONNECTION_LOST;
    if (remote->is_open)
        ws_connection_send(remote->connection, request);
    const int64_t deadline_ms = ws_clock_ms() + REPLY_WAIT_MS;
    while (!ws_stop_signal && ws_clock_ms() < deadline_ms) {
        const ws_connection_event_t event = ws_connection_next(remote->connection, reply, error);
        if (event == WS_CONNECTION_QUIET) {
            ws_connection_wait(remote->connection, NULL, LOOK_MS);
        } else if (event == WS_CONNECTION_OPENED) {
            remote->is_open = true;
            ws_connection_send(remote->connection, request);
        } else if (event != WS_CONNECTION_MESSAGE ||
                   (reply->type == WS_REPLY && reply->request_id == request->request_id)) {
            return event;
        }
    }
    ws_error_set(error, NULL, "no answer from %s", remote->target.name);
    return WS_CONNECTION_LOST;
}

static void tell_of_wait(ws_remote_t *remote, const ws_message_t *reply) {
    if (reply->data.length == 0 || remote->has_told_of_wait)
        return;
    char *why = ws_bytes_to_line(reply->data);
    fprintf(stderr, "%s\n", why);
    free(why);
    remote->has_told_of_wait = true;
}

static bool get_reply(ws_remote_t *remote, const ws_message_t *request, ws_message_t *reply,
                      ws_error_t *error) {
    for (const int64_t start_ms = ws_clock_ms();;) {
        const ws_connection_event_t event = exchange(remote, request, reply, error);
        if (event == WS_CONNECTION_MESSAGE) {
            remote->has_complained = false;
            if (reply->verdict != WS_VERDICT_LATER)
                return true;
            tell_of_wait(remote, reply);
        } else {
            hang_up(remote);
            if (event != WS_CONNECTION_LOST || !remote->is_patient || ws_stop_signal)
                return false;
            if (!remote->has_complained)
                fprintf(stderr, "%s (still trying)\n", error->text);
            remote->has_complained = true;
        }
        // Ever more rarely, since a submission is sent again each time.
        const int64_t again_ms = WS_MIN(AGAIN_MS + (ws_clock_ms() - start_ms) / 8, FOLLOW_MS);
        if (!ws_sleep_ms(event == WS_CONNECTION_MESSAGE ? (int)again_ms : RECONNECT_MS))
            return false;
    }
}

// A coordinator that has lost a reply's later pages starts again at offset 0.
static bool get_pages(ws_remote_t *remote, ws_message_t *request, ws_message_t *reply,
                      ws_error_t *error) {
    do {
        if (!get_reply(remote, request, reply, error))
            return false;
        if ((reply->offset != 0 && reply->offset != request->offset) ||
            (reply->data.length == 0 && reply->offset < reply->total_bytes))
            return ws_fail(error, "the coordinator's reply makes no sense");
        request->offset = reply->offset + reply->data.length;
        remote->text.length = reply->offset;
        ws_buffer_append(&remote->text, reply->data.bytes, reply->data.length);
    } while (request->offset < reply->total_bytes);
    ws_buffer_append(&remote->text, "", 1);
    return true;
}

ws_exit_t ws_remote_ask(ws_remote_t *remote, ws_verb_t verb, uint64_t sweep_id, ws_bytes_t data,
                        ws_answer_t *answer, ws_error_t *error) {
    ws_message_t request = {.type = WS_REQUEST,
                            .request_id = ws_wire_random(),
                            .verb = verb,
                            .sweep_id = sweep_id,
                            .data = data};
    ws_message_t reply;
    if (!get_pages(remote, &request, &reply, error)) {
        if (ws_stop_signal)
            error->text[0] = '\0';
        return ws_stop_signal ? WS_EXIT_INTERRUPTED : WS_EXIT_FAILED;
    }
    const char *text = (const char *)remote->text.bytes;
    *answer = (ws_answer_t){reply.sweep_id, (ws_sweep_state_t)reply.sweep_state, text};
    ws_error_set(error, NULL, "%s", reply.verdict == WS_VERDICT_DONE ? "" : text);
    if (reply.verdict == WS_VERDICT_DONE)
        return WS_EXIT_DONE;
    return reply.verdict == WS_VERDICT_BAD_INPUT ? WS_EXIT_BAD_INPUT : WS_EXIT_FAILED;
}

ws_exit_t ws_remote_print(const ws_arguments_t *arguments, ws_verb_t verb, FILE *to,
                          ws_error_t *error) {
    uint64_t sweep_id = 0;
    ws_remote_t *remote = ws_sweep_id_of_arguments(arguments, &sweep_id, error)
                              ? ws_remote_new(arguments->options, error)
                              : NULL;
    if (!remote)
        return WS_EXIT_BAD_INPUT;
    ws_answer_t answer;
    const ws_exit_t status = ws_remote_ask(remote, verb, sweep_id, (ws_bytes_t){0}, &answer, error);
    if (status == WS_EXIT_DONE)
        fputs(answer.text, to);
    ws_remote_destroy(remote);
    return status;
}

// Leaves the last line of progress in `progress`.
static ws_exit_t await_end(ws_remote_t *remote, uint64_t sweep_id, ws_error_t *progress,
                           ws_error_t *error) {
    for (;;) {
        ws_answer_t answer;
        const ws_exit_t status =
            ws_remote_ask(remote, WS_VERB_PROGRESS, sweep_id, (ws_bytes_t){0}, &answer, error);
        if (status != WS_EXIT_DONE)
            return status;
        ws_remote_be_patient(remote);
        if (answer.state <= WS_SWEEP_DONE && !streq(progress->text, answer.text))
            fputs(answer.text, stderr);
        ws_error_set(progress, NULL, "%s", answer.text);
        if (answer.state != WS_SWEEP_RUNNING)
            return WS_EXIT_DONE;
        if (!ws_sleep_ms(FOLLOW_MS))
            return WS_EXIT_INTERRUPTED;
    }
}

ws_exit_t ws_remote_follow(ws_remote_t *remote, uint64_t sweep_id, ws_error_t *error) {
    ws_error_t progress = {.text = ""};
    ws_answer_t answer;
    ws_exit_t status = await_end(remote, sweep_id, &progress, error);
    if (status == WS_EXIT_DONE)
        status = ws_remote_ask(remote, WS_VERB_TABLE, sweep_id, (ws_bytes_t){0}, &answer, error);
    if (status == WS_EXIT_INTERRUPTED)
        ws_error_set(error, NULL, "interrupted; sweep %" PRIu64 " goes on at the coordinator",
                     sweep_id);
    if (status != WS_EXIT_DONE)
        return status;
    fputs(answer.text, stdout);
    ws_error_set(error, NULL, "%s", ws_text_trim(progress.text));
    return answer.state <= WS_SWEEP_DONE ? WS_EXIT_DONE : WS_EXIT_FAILED;
}
