#include "client/client.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "protocol/connection.h"

enum {
    REPLY_WAIT_MS = 60000,
    LOOK_MS = 100,
    RECONNECT_MS = 1000,
    // Between two tries of a request that the coordinator has put off.
    SHORTEST_RETRY_MS = 10,
    LONGEST_RETRY_MS = 500,
};

struct ws_client {
    ws_client_settings_t settings;
    char *address;
    ws_key_t *key;
    ws_destination_t destination;
    ws_connection_t *connection;
    bool is_open, keeps_trying, has_told_of_loss, has_told_of_turn;
    ws_message_t reply; // the last page's
    ws_buffer_t data;   // of all its pages, with a zero byte beyond its length
};

ws_client_t *ws_client_new(const ws_client_settings_t *settings, ws_error_t *error) {
    ws_client_t *client = ws_alloc(1, sizeof *client);
    client->settings = *settings;
    client->destination.name = client->address = ws_strdup(settings->address);
    if (ws_descriptors_require(WS_CONNECTION_DESCRIPTORS, error) &&
        ws_address_parse(&client->destination.address, client->address, false, error))
        client->destination.key = client->key = ws_key_read(settings->key_path, WS_CLIENT, error);
    if (client->key)
        return client;
    ws_client_destroy(client);
    return NULL;
}

static void disconnect(ws_client_t *client) {
    ws_connection_destroy(client->connection);
    client->connection = NULL;
    client->is_open = false;
}

void ws_client_destroy(ws_client_t *client) {
    if (!client)
        return;
    disconnect(client);
    ws_key_destroy(client->key);
    ws_buffer_clear(&client->data);
    free(client->address);
    free(client);
}

void ws_client_keep_trying(ws_client_t *client) {
    client->keeps_trying = true;
}

static bool should_stop(const ws_client_t *client) {
    return client->settings.should_stop && client->settings.should_stop(client->settings.context);
}

static void tell(const ws_client_t *client, ws_client_wait_t wait, const char *why) {
    if (client->settings.on_wait)
        client->settings.on_wait(client->settings.context, wait, why);
}

bool ws_client_pause(const ws_client_t *client, int duration_ms) {
    for (; duration_ms > 0 && !should_stop(client); duration_ms -= LOOK_MS)
        ws_clock_sleep_ms(WS_MIN(duration_ms, LOOK_MS));
    return !should_stop(client);
}

// Sends the request once. Returns WS_CONNECTION_MESSAGE when its reply has come.
static ws_connection_event_t exchange(ws_client_t *client, const ws_message_t *request,
                                      ws_error_t *error) {
    if (!client->connection &&
        !(client->connection = ws_connection_new(&client->destination, error)))
        return WS_CONNECTION_LOST;
    if (client->is_open)
        ws_connection_send(client->connection, request);
    ws_message_t *reply = &client->reply;
    const int64_t deadline_ms = ws_clock_ms() + REPLY_WAIT_MS;
    while (!should_stop(client) && ws_clock_ms() < deadline_ms) {
        const ws_connection_event_t event = ws_connection_next(client->connection, reply, error);
        if (event == WS_CONNECTION_QUIET) {
            ws_connection_wait(client->connection, NULL, LOOK_MS);
        } else if (event == WS_CONNECTION_OPENED) {
            client->is_open = true;
            ws_connection_send(client->connection, request);
        } else if (event != WS_CONNECTION_MESSAGE ||
                   (reply->type == WS_REPLY && reply->request_id == request->request_id)) {
            return event;
        }
    }
    ws_error_set(error, NULL, "no answer from %s", client->address);
    return WS_CONNECTION_LOST;
}

static void tell_of_turn(ws_client_t *client) {
    if (client->reply.data.length == 0 || client->has_told_of_turn)
        return;
    char *why = ws_bytes_to_line(client->reply.data);
    tell(client, WS_WAIT_FOR_TURN, why);
    free(why);
    client->has_told_of_turn = true;
}

// Repeats the request until the coordinator gives a verdict other than WS_VERDICT_LATER.
static bool get_page(ws_client_t *client, const ws_message_t *request, ws_error_t *error) {
    for (const int64_t start_ms = ws_clock_ms();;) {
        const ws_connection_event_t event = exchange(client, request, error);
        if (event == WS_CONNECTION_MESSAGE) {
            client->has_told_of_loss = false;
            if (client->reply.verdict != WS_VERDICT_LATER)
                return true;
            tell_of_turn(client);
        } else {
            disconnect(client);
            if (event != WS_CONNECTION_LOST || !client->keeps_trying || should_stop(client))
                return false;
            if (!client->has_told_of_loss)
                tell(client, WS_WAIT_FOR_COORDINATOR, error->text);
            client->has_told_of_loss = true;
        }
        // The pause grows, since each try sends the whole submission again.
        const int64_t retry_ms =
            WS_MIN(SHORTEST_RETRY_MS + (ws_clock_ms() - start_ms) / 8, LONGEST_RETRY_MS);
        if (!ws_client_pause(client, event == WS_CONNECTION_MESSAGE ? (int)retry_ms : RECONNECT_MS))
            return ws_fail(error, "interrupted");
    }
}

// A coordinator that has lost a reply's later pages starts again at offset 0.
static bool get_pages(ws_client_t *client, ws_message_t *request, ws_error_t *error) {
    const ws_message_t *reply = &client->reply;
    do {
        if (!get_page(client, request, error))
            return false;
        if ((reply->offset != 0 && reply->offset != request->offset) ||
            (reply->data.length == 0 && reply->offset < reply->total_bytes))
            return ws_fail(error, "the coordinator's reply makes no sense");
        request->offset = reply->offset + reply->data.length;
        client->data.length = reply->offset;
        ws_buffer_append(&client->data, reply->data.bytes, reply->data.length);
    } while (request->offset < reply->total_bytes);
    ws_buffer_append(&client->data, "", 1);
    client->data.length--;
    return true;
}

// Succeeds if the coordinator has done what was asked. Its answer is then in the client.
static bool ask(ws_client_t *client, ws_verb_t verb, uint64_t sweep_id, ws_bytes_t data,
                ws_error_t *error) {
    ws_message_t request = {.type = WS_REQUEST,
                            .request_id = ws_wire_random(),
                            .verb = verb,
                            .sweep_id = sweep_id,
                            .data = data};
    const bool has_answer = get_pages(client, &request, error);
    const uint64_t verdict = has_answer ? client->reply.verdict : WS_VERDICT_FAILED;
    if (has_answer)
        ws_error_set(error, NULL, "%s",
                     verdict == WS_VERDICT_DONE ? "" : (const char *)client->data.bytes);
    error->is_bad_input = verdict == WS_VERDICT_BAD_INPUT;
    return verdict == WS_VERDICT_DONE;
}

static bool ask_with_options(ws_client_t *client, ws_verb_t verb, uint64_t sweep_id,
                             size_t table_columns, ws_error_t *error) {
    const ws_request_options_t options = {
        .reads_status = true, .table_columns = WS_MIN(table_columns, WS_MAX_TABLE_COLUMNS)};
    ws_buffer_t data = {0};
    ws_request_options_encode(&options, &data);
    const bool ok = ask(client, verb, sweep_id, (ws_bytes_t){data.bytes, data.length}, error);
    ws_buffer_clear(&data);
    return ok;
}

// Hands the answer over as text, without a copy: an export may be large.
static char *take_text(ws_client_t *client) {
    char *text = (char *)client->data.bytes;
    client->data = (ws_buffer_t){0};
    return text;
}

bool ws_client_submit(ws_client_t *client, ws_bytes_t input, ws_accepted_sweep_t *accepted,
                      ws_error_t *error) {
    if (input.length > WS_MAX_SUBMISSION_BYTES) {
        ws_error_set(error, NULL,
                     "the sweep is too large: with the files that it names it has %zu bytes, and "
                     "a submitted one takes at most %d bytes; split it, or use 'wavesweep run'",
                     input.length, WS_MAX_SUBMISSION_BYTES);
        error->is_bad_input = true;
        return false;
    }
    if (!ask(client, WS_VERB_SUBMIT, 0, input, error))
        return false;
    *accepted = (ws_accepted_sweep_t){client->reply.sweep_id, take_text(client)};
    return true;
}

void ws_client_status_clear(ws_client_status_t *status) {
    ws_farm_status_clear(&status->farm);
    free(status->text);
    *status = (ws_client_status_t){0};
}

static bool ask_for_status(ws_client_t *client, ws_verb_t verb, uint64_t sweep_id,
                           ws_client_status_t *status, ws_error_t *error) {
    *status = (ws_client_status_t){0};
    if (!ask_with_options(client, verb, sweep_id, 0, error))
        return false;
    status->sweep_state = (ws_sweep_state_t)client->reply.sweep_state;
    const ws_bytes_t data = {client->data.bytes, client->data.length};
    if (!ws_is_farm_status(data)) {
        status->text = take_text(client);
        return true;
    }
    return ws_farm_status_decode(data, &status->farm) ||
           ws_fail(error, "the coordinator's reply makes no sense");
}

bool ws_client_farm_status(ws_client_t *client, ws_client_status_t *status, ws_error_t *error) {
    return ask_for_status(client, WS_VERB_OVERVIEW, 0, status, error);
}

bool ws_client_sweep_status(ws_client_t *client, uint64_t sweep_id, ws_client_status_t *status,
                            ws_error_t *error) {
    return ask_for_status(client, WS_VERB_PROGRESS, sweep_id, status, error);
}

bool ws_client_cancel(ws_client_t *client, uint64_t sweep_id, ws_client_status_t *status,
                      ws_error_t *error) {
    return ask_for_status(client, WS_VERB_CANCEL, sweep_id, status, error);
}

char *ws_client_export(ws_client_t *client, uint64_t sweep_id, ws_verb_t form, size_t table_columns,
                       ws_error_t *error) {
    return ask_with_options(client, form, sweep_id, table_columns, error) ? take_text(client)
                                                                          : NULL;
}
