#include "worker/desk/membership.h"

#include "common/os/clock.h"
#include "protocol/connection.h"

enum { ANSWER_MS = 20000, LOOK_MS = 100, LATER_MS = 50, RETRY_MS = 500, TRIES = 3 };

static ws_membership_answer_t read_answer(const ws_message_t *answer, ws_key_name_t *name,
                                          ws_error_t *error) {
    char *text = ws_bytes_to_line(answer->text);
    ws_error_set(error, NULL, "%s", text);
    error->is_bad_input = answer->verdict == WS_VERDICT_BAD_INPUT;
    const bool is_done = answer->verdict == WS_VERDICT_DONE && ws_name_check(text, error);
    if (is_done)
        snprintf(name->text, sizeof name->text, "%s", text);
    free(text);
    return is_done ? WS_ANSWER_DONE : WS_ANSWER_NOT_DONE;
}

static ws_membership_answer_t converse(ws_connection_t *connection, const ws_message_t *request,
                                       ws_key_name_t *name, ws_error_t *error) {
    ws_membership_answer_t if_cut_off = WS_ANSWER_NOT_DONE;
    for (const int64_t end_ms = ws_clock_ms() + ANSWER_MS; ws_clock_ms() < end_ms;) {
        ws_message_t message;
        const ws_connection_event_t event = ws_connection_next(connection, &message, error);
        if (event == WS_CONNECTION_QUIET) {
            ws_connection_wait(connection, NULL, LOOK_MS);
        } else if (event == WS_CONNECTION_OPENED) {
            if (!request)
                return WS_ANSWER_DONE;
            ws_connection_send(connection, request);
            if_cut_off = WS_ANSWER_LOST;
        } else if (event != WS_CONNECTION_MESSAGE) {
            return event == WS_CONNECTION_LOST ? if_cut_off : WS_ANSWER_NOT_ADMITTED;
        } else if (message.type == WS_MEMBERSHIP) {
            if (message.verdict != WS_VERDICT_LATER || ws_clock_ms() + ANSWER_MS / 2 > end_ms)
                return read_answer(&message, name, error);
            ws_clock_sleep_ms(LATER_MS);
            ws_connection_send(connection, request);
        }
    }
    ws_error_set(error, NULL, "the coordinator does not answer");
    return if_cut_off;
}

// Without a request, it only connects.
static ws_membership_answer_t ask(const ws_address_t *address, const ws_key_t *key,
                                  const ws_message_t *request, ws_key_name_t *name,
                                  ws_error_t *error) {
    const ws_address_text_t written = ws_address_text(address);
    const ws_destination_t coordinator = {written.text, *address, key};
    ws_connection_t *connection = ws_connection_new(&coordinator, error);
    const ws_membership_answer_t answer =
        connection ? converse(connection, request, name, error) : WS_ANSWER_NOT_DONE;
    ws_connection_destroy(connection);
    return answer;
}

static ws_message_t enrolment_of(const ws_key_t *key, const char *name, bool takes_other_name) {
    return (ws_message_t){.type = WS_ENROL,
                          .data = {key->holder.public_key, WS_KEY_BYTES},
                          .name = ws_bytes_of_text(name),
                          .takes_other_name = takes_other_name};
}

ws_membership_answer_t ws_membership_knock(const ws_address_t *address, const ws_key_t *key,
                                           ws_error_t *error) {
    return ask(address, key, NULL, &(ws_key_name_t){""}, error);
}

ws_membership_answer_t ws_membership_ask_name(const ws_address_t *address, const ws_key_t *key,
                                              ws_key_name_t *name, ws_error_t *error) {
    const ws_message_t request = enrolment_of(key, key->holder.name, false);
    return ask(address, key, &request, name, error);
}

ws_membership_answer_t ws_membership_enrol(const ws_address_t *address, const ws_key_t *invitation,
                                           const ws_key_t *key, bool takes_other_name,
                                           ws_key_name_t *name, ws_error_t *error) {
    const ws_key_name_t wanted = *name;
    const ws_message_t request = enrolment_of(key, wanted.text, takes_other_name);
    ws_membership_answer_t answer = ask(address, invitation, &request, name, error);
    // The lost request may have spent the invitation, so the key itself is tried first.
    for (int tries = 1; answer == WS_ANSWER_LOST && tries < TRIES; tries++) {
        ws_clock_sleep_ms(RETRY_MS);
        const ws_membership_answer_t own = ws_membership_ask_name(address, key, name, error);
        if (own == WS_ANSWER_DONE)
            return own;
        if (own == WS_ANSWER_NOT_ADMITTED)
            answer = ask(address, invitation, &request, name, error);
    }
    return answer;
}

ws_membership_answer_t ws_membership_resign(const ws_address_t *address, const ws_key_t *key,
                                            ws_error_t *error) {
    return ask(address, key, &(ws_message_t){.type = WS_RESIGN}, &(ws_key_name_t){""}, error);
}
