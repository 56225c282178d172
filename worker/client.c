#include "worker/client.h"

#include "bridge/code.h"
#include "common/isa.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/machine.h"
#include "common/os/restart.h"
#include "common/text.h"
#include "common/version.h"
#include "protocol/model_listing.h"
#include "waveform/runtime/runner.h"
#include "worker/pool.h"
#include "worker/update/updater.h"

#include <inttypes.h>

enum {
    LOOK_MS = 100, // for the machine's owner
    WAKE_MS = 250, // otherwise, for a crash or a signal that went to another thread
    FIRST_RETRY_MS = 20,
    LONGEST_RETRY_MS = 5000,
    REFUSED_RETRY_MS = 15000,
    MESSAGES_PER_TURN = 256,
    LULL_MS = 2 * WS_HEARTBEAT_MS, // a shorter time without a lease still counts as computing
};

typedef struct {
    const ws_client_config_t *config;
    ws_pool_t *pool;
    ws_shared_states_t *shared_states; // of a local worker
    const char *rest_reason;           // NULL while it may work
    int64_t busy_ms;                   // when it last held a lease
    ws_error_t last_news;              // of the connection
    ws_updater_t *updater;             // or NULL
    char model[WS_MAX_NAME_BYTES + 1]; // of the latest lease
    ws_error_t activity;               // as last told to on_activity

    ws_connection_t *connection;
    bool has_said_hello, has_joined;
    int64_t heartbeat_ms;
    int unanswered_heartbeats; // counted, not timed, since this process may have been stopped
} client_t;

static void tell(client_t *client, const char *text) {
    if (client->config->target.key && !streq(text, client->last_news.text))
        fprintf(stderr, "%s\n", text);
    ws_error_set(&client->last_news, NULL, "%s", text);
}

static void report_activity(client_t *client) {
    const ws_client_config_t *config = client->config;
    if (!config->on_activity)
        return;
    ws_error_t now;
    if (!client->connection || !client->has_joined)
        ws_error_set(&now, NULL, "not connected: %s",
                     *client->last_news.text ? client->last_news.text : "starting");
    else if (client->rest_reason)
        ws_error_set(&now, NULL, "resting: %s", client->rest_reason);
    else if (*client->model && ws_clock_ms() - client->busy_ms < LULL_MS)
        ws_error_set(&now, NULL, "computing a sweep of model %s on %zu thread%s", client->model,
                     config->threads, config->threads == 1 ? "" : "s");
    else
        ws_error_set(&now, NULL, "waiting for work");
    if (!streq(now.text, client->activity.text))
        config->on_activity(config->activity_context, now.text);
    client->activity = now;
}

static ws_bytes_t remark(const char *text) {
    return (ws_bytes_t){text, text ? strnlen(text, WS_MAX_REMARK_BYTES) : 0};
}

static void list_model(ws_buffer_t *listing, const ws_model_t *model) {
    ws_answers_t answers;
    ws_error_t ignored;
    const bool is_right = ws_runner_answers(model, &answers, &ignored) &&
                          streq(answers.last.text, model->known_answer);
    ws_model_listing_add(listing, model->name, model->revision,
                         is_right ? answers.last.text : "wrong", answers.after_probe,
                         is_right ? answers.count : 0);
}

static void say_hello(client_t *client) {
    const ws_client_config_t *config = client->config;
    ws_pool_cancel_all(client->pool);
    ws_buffer_t listing = {0};
    for (const ws_model_t *const *model = config->models; *model; model++)
        list_model(&listing, *model);
    char system[WS_MAX_REMARK_BYTES + 1];
    snprintf(system, sizeof system, "%s, %s", ws_system_name().text, ws_isa_name(ws_isa_active()));
    ws_connection_send(
        client->connection,
        &(ws_message_t){.type = WS_HELLO,
                        .worker_id = config->worker_id,
                        .threads = config->threads,
                        .is_resting = client->rest_reason != NULL,
                        .shared_states = ws_shared_states_descriptor(client->shared_states),
                        .name = ws_bytes_of_text(config->name),
                        .text = {listing.bytes, listing.length},
                        .program_version = remark(ws_version()),
                        .platform = remark(ws_platform()),
                        .system = remark(system),
                        .rest_reason = remark(client->rest_reason),
                        .note = remark(ws_updater_note(client->updater))});
    ws_buffer_clear(&listing);
    client->has_said_hello = true;
    client->heartbeat_ms = ws_clock_ms() + WS_HEARTBEAT_MS;
}

static void send_heartbeat(client_t *client, bool is_resting) {
    uint64_t lease_ids[WS_MAX_HELD_LEASES];
    const size_t count = ws_pool_held(client->pool, lease_ids);
    if (count > 0)
        client->busy_ms = ws_clock_ms();
    ws_connection_send(client->connection,
                       &(ws_message_t){.type = WS_HEARTBEAT,
                                       .is_resting = is_resting,
                                       .data = {lease_ids, count * sizeof(uint64_t)},
                                       .rest_reason = remark(client->rest_reason),
                                       .note = remark(ws_updater_note(client->updater))});
    client->heartbeat_ms = ws_clock_ms() + WS_HEARTBEAT_MS;
}

static void look_for_owner(client_t *client) {
    const char *reason = client->config->idle ? ws_idle_watch_look(client->config->idle) : NULL;
    if (reason == client->rest_reason)
        return;
    client->rest_reason = reason;
    if (reason)
        ws_pool_cancel_all(client->pool);
    if (client->connection && client->has_said_hello)
        send_heartbeat(client, reason != NULL);
    fprintf(stderr, "%s%s\n", reason ? "resting: " : "the machine is free", reason ? reason : "");
}

static bool should_end(const client_t *client) {
    const ws_client_config_t *config = client->config;
    return *config->is_stopping ||
           (config->quit_after_ms > 0 && ws_clock_ms() - client->busy_ms > config->quit_after_ms);
}

static void fetch_file(client_t *client) {
    ws_hash_t hash;
    if (ws_pool_lacks_file(client->pool, &hash))
        ws_connection_send(client->connection,
                           &(ws_message_t){.type = WS_FETCH, .identity = {&hash, sizeof hash}});
}

static void decline_code(client_t *client, uint64_t lease_id) {
    const char *obstacle = ws_code_obstacle();
    const char *reason = obstacle ? obstacle : "it was started without --accept-models";
    ws_connection_send(client->connection, &(ws_message_t){.type = WS_DECLINE,
                                                           .lease_id = lease_id,
                                                           .text = ws_bytes_of_text(reason)});
    ws_error_t news;
    ws_error_set(&news, NULL, "sitting out a sweep with a user's own code; %s",
                 obstacle ? obstacle : "--accept-models would allow it");
    tell(client, news.text);
}

// The coordinator's first pulse says which models this worker sits out.
static void tell_note(client_t *client, ws_bytes_t note) {
    char *text = ws_bytes_to_line(note);
    if (*text)
        tell(client, text);
    free(text);
}

static void handle(client_t *client, const ws_message_t *message) {
    client->unanswered_heartbeats = 0;
    const bool is_lease = message->type == WS_LEASE || message->type == WS_PIECE_LEASE;
    if (is_lease && message->has_code && !ws_code_is_accepted()) {
        decline_code(client, message->lease_id);
    } else if (is_lease && !client->rest_reason) {
        client->busy_ms = ws_clock_ms();
        char *model = ws_bytes_to_line(message->name);
        snprintf(client->model, sizeof client->model, "%s", model);
        free(model);
        ws_pool_add(client->pool, message);
        if (message->files.length > 0)
            fetch_file(client);
    } else if (message->type == WS_PART && !client->rest_reason) {
        ws_pool_add_part(client->pool, message);
    } else if (message->type == WS_WRAP_UP) {
        ws_pool_wrap_up(client->pool, message->lease_id);
    } else if (message->type == WS_FILE) {
        ws_pool_add_file(client->pool, message);
        fetch_file(client);
    } else if (message->type == WS_RELEASE_PART) {
        ws_updater_take(client->updater, message);
    } else if (message->type == WS_RECALL) {
        ws_pool_cancel(client->pool, message->lease_id);
    } else if (message->type == WS_REJOIN) {
        say_hello(client);
    } else if (message->type == WS_PULSE && !client->has_joined) {
        client->has_joined = true;
        ws_error_t news;
        ws_error_set(&news, NULL, "joined %s as %s with %zu thread%s", client->config->target.name,
                     client->config->name, client->config->threads,
                     client->config->threads == 1 ? "" : "s");
        tell(client, news.text);
        tell_note(client, message->note);
    }
}

// Returns WS_CONNECTION_QUIET unless the connection has ended.
static ws_connection_event_t exchange_messages(client_t *client, ws_error_t *error) {
    zsock_t *outbox = ws_pool_outbox(client->pool);
    ws_connection_wait(client->connection, outbox, client->config->idle ? LOOK_MS : WAKE_MS);
    ws_code_tend_guests();
    if (ws_restart_is_near()) {
        ws_connection_send(client->connection, &(ws_message_t){.type = WS_CRASH});
        zclock_sleep(WS_SILENCE_MS);
    }
    for (size_t i = 0; i < MESSAGES_PER_TURN && zsock_events(outbox) & ZMQ_POLLIN; i++)
        ws_connection_send_frame(client->connection, zframe_recv(outbox));
    for (size_t i = 0; i < MESSAGES_PER_TURN; i++) {
        ws_message_t message;
        const ws_connection_event_t event = ws_connection_next(client->connection, &message, error);
        if (event == WS_CONNECTION_OPENED) {
            say_hello(client);
        } else if (event != WS_CONNECTION_MESSAGE) {
            return event;
        } else if (ws_shared_states_get(client->shared_states, &message)) {
            handle(client, &message);
            ws_shared_states_release(client->shared_states, &message);
        }
    }
    return WS_CONNECTION_QUIET;
}

static bool keep_alive(client_t *client, ws_error_t *error) {
    if (!client->has_said_hello || ws_clock_ms() < client->heartbeat_ms)
        return true;
    send_heartbeat(client, client->rest_reason != NULL);
    fetch_file(client);
    return ++client->unanswered_heartbeats <= WS_SILENCE_MS / WS_HEARTBEAT_MS ||
           !client->config->target.key ||
           ws_fail(error, "no answer from %s any more", client->config->target.name);
}

// One connection, from start to end. Returns WS_CONNECTION_QUIET if this side chose to end it.
static ws_connection_event_t run_connection(client_t *client, ws_error_t *error) {
    client->has_said_hello = client->has_joined = false;
    client->unanswered_heartbeats = 0;
    client->connection = ws_connection_new(&client->config->target, error);
    if (!client->connection)
        return WS_CONNECTION_LOST;
    ws_connection_event_t end = WS_CONNECTION_QUIET;
    while (end == WS_CONNECTION_QUIET && !should_end(client) &&
           !ws_updater_needs_leave(client->updater)) {
        if (client->has_joined)
            ws_updater_ask(client->updater, client->connection);
        look_for_owner(client);
        report_activity(client);
        end = keep_alive(client, error) ? exchange_messages(client, error) : WS_CONNECTION_LOST;
    }
    // With the leases handed back, the closing is not taken for a crash.
    ws_pool_cancel_all(client->pool);
    send_heartbeat(client, true);
    ws_connection_destroy(client->connection);
    client->connection = NULL;
    return end;
}

// The jitter keeps an office's workers from all calling at once.
static void back_off(client_t *client, int64_t longest_ms) {
    const int64_t end_ms =
        ws_clock_ms() + longest_ms - (int64_t)(ws_wire_random() % (uint64_t)(longest_ms / 2));
    while (ws_clock_ms() < end_ms && !should_end(client)) {
        zclock_sleep((int)WS_MIN(longest_ms / 2, LOOK_MS));
        ws_code_tend_guests();
        look_for_owner(client);
        report_activity(client);
    }
}

static ws_client_end_t work(client_t *client, ws_error_t *error) {
    for (int64_t retry_ms = FIRST_RETRY_MS; !should_end(client);) {
        ws_error_t why;
        const ws_connection_event_t end = run_connection(client, &why);
        if (end != WS_CONNECTION_QUIET)
            ws_updater_lose_connection(client->updater, end, why.text);
        if (end != WS_CONNECTION_SHUT_OUT && !should_end(client) &&
            ws_updater_needs_leave(client->updater)) {
            ws_error_set(&client->last_news, NULL, "%s", ws_updater_note(client->updater));
            report_activity(client);
            if (ws_updater_upgrade(client->updater, client->config->is_stopping))
                continue;
            return WS_CLIENT_STOPPED;
        }
        if (end == WS_CONNECTION_QUIET)
            break;
        if (end == WS_CONNECTION_SHUT_OUT || !client->config->target.key) {
            *error = why;
            return end == WS_CONNECTION_LOST ? WS_CLIENT_FAILED : WS_CLIENT_REFUSED;
        }
        ws_text_append(why.text, sizeof why.text, " (still trying)");
        tell(client, why.text);
        retry_ms = client->has_joined ? FIRST_RETRY_MS : WS_MIN(2 * retry_ms, LONGEST_RETRY_MS);
        back_off(client, end == WS_CONNECTION_REFUSED ? REFUSED_RETRY_MS : retry_ms);
    }
    tell(client, *client->config->is_stopping ? "stopping; any work has been handed back"
                                              : "there has been no work for a while; quitting");
    return WS_CLIENT_STOPPED;
}

ws_client_end_t ws_client_run(const ws_client_config_t *config, ws_error_t *error) {
    client_t client = {
        .config = config,
        .pool = ws_pool_new(config->models, config->threads, config->idle != NULL, error),
        .shared_states = config->target.key ? NULL : ws_shared_states_new(),
        .updater = ws_updater_new(config->release_key, config->models),
        .busy_ms = ws_clock_ms()};
    if (client.pool)
        ws_pool_use_shared_states(client.pool, client.shared_states);
    const ws_client_end_t end = client.pool ? work(&client, error) : WS_CLIENT_FAILED;
    ws_pool_destroy(client.pool);
    ws_shared_states_destroy(client.shared_states);
    ws_updater_finish(client.updater);
    return end;
}
