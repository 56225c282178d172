#include "worker/worker.h"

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
    const ws_worker_config_t *config;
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
} worker_t;

static void tell(worker_t *worker, const char *text) {
    if (worker->config->target.key && !streq(text, worker->last_news.text))
        fprintf(stderr, "%s\n", text);
    ws_error_set(&worker->last_news, NULL, "%s", text);
}

static void report_activity(worker_t *worker) {
    const ws_worker_config_t *config = worker->config;
    if (!config->on_activity)
        return;
    ws_error_t now;
    if (!worker->connection || !worker->has_joined)
        ws_error_set(&now, NULL, "not connected: %s",
                     *worker->last_news.text ? worker->last_news.text : "starting");
    else if (worker->rest_reason)
        ws_error_set(&now, NULL, "resting: %s", worker->rest_reason);
    else if (*worker->model && ws_clock_ms() - worker->busy_ms < LULL_MS)
        ws_error_set(&now, NULL, "computing a sweep of model %s on %zu thread%s", worker->model,
                     config->threads, config->threads == 1 ? "" : "s");
    else
        ws_error_set(&now, NULL, "waiting for work");
    if (!streq(now.text, worker->activity.text))
        config->on_activity(config->activity_context, now.text);
    worker->activity = now;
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

static void say_hello(worker_t *worker) {
    const ws_worker_config_t *config = worker->config;
    ws_pool_cancel_all(worker->pool);
    ws_buffer_t listing = {0};
    for (const ws_model_t *const *model = config->models; *model; model++)
        list_model(&listing, *model);
    char system[WS_MAX_REMARK_BYTES + 1];
    snprintf(system, sizeof system, "%s, %s", ws_system_name().text, ws_isa_name(ws_isa_active()));
    ws_connection_send(
        worker->connection,
        &(ws_message_t){.type = WS_HELLO,
                        .worker_id = config->worker_id,
                        .threads = config->threads,
                        .is_resting = worker->rest_reason != NULL,
                        .shared_states = ws_shared_states_descriptor(worker->shared_states),
                        .name = ws_bytes_of_text(config->name),
                        .text = {listing.bytes, listing.length},
                        .program_version = remark(ws_version()),
                        .platform = remark(ws_platform()),
                        .system = remark(system),
                        .rest_reason = remark(worker->rest_reason),
                        .note = remark(ws_updater_note(worker->updater))});
    ws_buffer_clear(&listing);
    worker->has_said_hello = true;
    worker->heartbeat_ms = ws_clock_ms() + WS_HEARTBEAT_MS;
}

static void send_heartbeat(worker_t *worker, bool is_resting) {
    uint64_t lease_ids[WS_MAX_HELD_LEASES];
    const size_t count = ws_pool_held(worker->pool, lease_ids);
    if (count > 0)
        worker->busy_ms = ws_clock_ms();
    ws_connection_send(worker->connection,
                       &(ws_message_t){.type = WS_HEARTBEAT,
                                       .is_resting = is_resting,
                                       .data = {lease_ids, count * sizeof(uint64_t)},
                                       .rest_reason = remark(worker->rest_reason),
                                       .note = remark(ws_updater_note(worker->updater))});
    worker->heartbeat_ms = ws_clock_ms() + WS_HEARTBEAT_MS;
}

static void look_for_owner(worker_t *worker) {
    const char *reason = worker->config->idle ? ws_idle_watch_look(worker->config->idle) : NULL;
    if (reason == worker->rest_reason)
        return;
    worker->rest_reason = reason;
    if (reason)
        ws_pool_cancel_all(worker->pool);
    if (worker->connection && worker->has_said_hello)
        send_heartbeat(worker, reason != NULL);
    fprintf(stderr, "%s%s\n", reason ? "resting: " : "the machine is free", reason ? reason : "");
}

static bool should_end(const worker_t *worker) {
    const ws_worker_config_t *config = worker->config;
    return *config->is_stopping ||
           (config->quit_after_ms > 0 && ws_clock_ms() - worker->busy_ms > config->quit_after_ms);
}

// Frees what no lease has used for a while.
static void tidy(worker_t *worker) {
    ws_code_tend_guests();
    ws_pool_expire_states(worker->pool, ws_clock_ms());
}

static void fetch_file(worker_t *worker) {
    ws_hash_t hash;
    if (ws_pool_lacks_file(worker->pool, &hash))
        ws_connection_send(worker->connection,
                           &(ws_message_t){.type = WS_FETCH, .identity = {&hash, sizeof hash}});
}

static void decline_code(worker_t *worker, uint64_t lease_id) {
    const char *obstacle = ws_code_obstacle();
    const char *reason = obstacle ? obstacle : "it was started without --accept-models";
    ws_connection_send(worker->connection, &(ws_message_t){.type = WS_DECLINE,
                                                           .lease_id = lease_id,
                                                           .text = ws_bytes_of_text(reason)});
    ws_error_t news;
    ws_error_set(&news, NULL, "sitting out a sweep with a user's own code; %s",
                 obstacle ? obstacle : "--accept-models would allow it");
    tell(worker, news.text);
}

// The coordinator's first pulse says which models this worker sits out.
static void tell_note(worker_t *worker, ws_bytes_t note) {
    char *text = ws_bytes_to_line(note);
    if (*text)
        tell(worker, text);
    free(text);
}

static void handle(worker_t *worker, const ws_message_t *message) {
    worker->unanswered_heartbeats = 0;
    const bool is_lease = message->type == WS_LEASE || message->type == WS_PIECE_LEASE;
    if (is_lease && message->has_code && !ws_code_is_accepted()) {
        decline_code(worker, message->lease_id);
    } else if (is_lease && !worker->rest_reason) {
        worker->busy_ms = ws_clock_ms();
        char *model = ws_bytes_to_line(message->name);
        snprintf(worker->model, sizeof worker->model, "%s", model);
        free(model);
        ws_pool_add(worker->pool, message);
        if (message->files.length > 0)
            fetch_file(worker);
    } else if (message->type == WS_PART && !worker->rest_reason) {
        ws_pool_add_part(worker->pool, message);
    } else if (message->type == WS_WRAP_UP) {
        ws_pool_wrap_up(worker->pool, message->lease_id);
    } else if (message->type == WS_FILE) {
        ws_pool_add_file(worker->pool, message);
        fetch_file(worker);
    } else if (message->type == WS_RELEASE_PART) {
        ws_updater_take(worker->updater, message);
    } else if (message->type == WS_RECALL) {
        ws_pool_cancel(worker->pool, message->lease_id);
    } else if (message->type == WS_REJOIN) {
        say_hello(worker);
    } else if (message->type == WS_PULSE && !worker->has_joined) {
        worker->has_joined = true;
        ws_error_t news;
        ws_error_set(&news, NULL, "joined %s as %s with %zu thread%s", worker->config->target.name,
                     worker->config->name, worker->config->threads,
                     worker->config->threads == 1 ? "" : "s");
        tell(worker, news.text);
        tell_note(worker, message->note);
    }
}

// Returns WS_CONNECTION_QUIET unless the connection has ended.
static ws_connection_event_t exchange_messages(worker_t *worker, ws_error_t *error) {
    zsock_t *outbox = ws_pool_outbox(worker->pool);
    ws_connection_wait(worker->connection, outbox, worker->config->idle ? LOOK_MS : WAKE_MS);
    tidy(worker);
    if (ws_restart_is_near()) {
        ws_connection_send(worker->connection, &(ws_message_t){.type = WS_CRASH});
        zclock_sleep(WS_SILENCE_MS);
    }
    for (size_t i = 0; i < MESSAGES_PER_TURN && zsock_events(outbox) & ZMQ_POLLIN; i++)
        ws_connection_send_frame(worker->connection, zframe_recv(outbox));
    for (size_t i = 0; i < MESSAGES_PER_TURN; i++) {
        ws_message_t message;
        const ws_connection_event_t event = ws_connection_next(worker->connection, &message, error);
        if (event == WS_CONNECTION_OPENED) {
            say_hello(worker);
        } else if (event != WS_CONNECTION_MESSAGE) {
            return event;
        } else if (ws_shared_states_get(worker->shared_states, &message)) {
            handle(worker, &message);
            ws_shared_states_release(worker->shared_states, &message);
        }
    }
    return WS_CONNECTION_QUIET;
}

static bool keep_alive(worker_t *worker, ws_error_t *error) {
    if (!worker->has_said_hello || ws_clock_ms() < worker->heartbeat_ms)
        return true;
    send_heartbeat(worker, worker->rest_reason != NULL);
    fetch_file(worker);
    return ++worker->unanswered_heartbeats <= WS_SILENCE_MS / WS_HEARTBEAT_MS ||
           !worker->config->target.key ||
           ws_fail(error, "no answer from %s any more", worker->config->target.name);
}

// One connection, from start to end. Returns WS_CONNECTION_QUIET if this side chose to end it.
static ws_connection_event_t run_connection(worker_t *worker, ws_error_t *error) {
    worker->has_said_hello = worker->has_joined = false;
    worker->unanswered_heartbeats = 0;
    worker->connection = ws_connection_new(&worker->config->target, error);
    if (!worker->connection)
        return WS_CONNECTION_LOST;
    ws_connection_event_t end = WS_CONNECTION_QUIET;
    while (end == WS_CONNECTION_QUIET && !should_end(worker) &&
           !ws_updater_needs_leave(worker->updater)) {
        if (worker->has_joined)
            ws_updater_ask(worker->updater, worker->connection);
        look_for_owner(worker);
        report_activity(worker);
        end = keep_alive(worker, error) ? exchange_messages(worker, error) : WS_CONNECTION_LOST;
    }
    // With the leases handed back, the closing is not taken for a crash.
    ws_pool_cancel_all(worker->pool);
    send_heartbeat(worker, true);
    ws_connection_destroy(worker->connection);
    worker->connection = NULL;
    return end;
}

// The jitter keeps an office's workers from all calling at once.
static void back_off(worker_t *worker, int64_t longest_ms) {
    const int64_t end_ms =
        ws_clock_ms() + longest_ms - (int64_t)(ws_wire_random() % (uint64_t)(longest_ms / 2));
    while (ws_clock_ms() < end_ms && !should_end(worker)) {
        zclock_sleep((int)WS_MIN(longest_ms / 2, LOOK_MS));
        tidy(worker);
        look_for_owner(worker);
        report_activity(worker);
    }
}

static ws_worker_end_t work(worker_t *worker, ws_error_t *error) {
    for (int64_t retry_ms = FIRST_RETRY_MS; !should_end(worker);) {
        ws_error_t why;
        const ws_connection_event_t end = run_connection(worker, &why);
        if (end != WS_CONNECTION_QUIET)
            ws_updater_lose_connection(worker->updater, end, why.text);
        if (end != WS_CONNECTION_SHUT_OUT && !should_end(worker) &&
            ws_updater_needs_leave(worker->updater)) {
            ws_error_set(&worker->last_news, NULL, "%s", ws_updater_note(worker->updater));
            report_activity(worker);
            if (ws_updater_upgrade(worker->updater, worker->config->is_stopping))
                continue;
            return WS_WORKER_STOPPED;
        }
        if (end == WS_CONNECTION_QUIET)
            break;
        if (end == WS_CONNECTION_SHUT_OUT || !worker->config->target.key) {
            *error = why;
            return end == WS_CONNECTION_LOST ? WS_WORKER_FAILED : WS_WORKER_REFUSED;
        }
        ws_text_append(why.text, sizeof why.text, " (still trying)");
        tell(worker, why.text);
        retry_ms = worker->has_joined ? FIRST_RETRY_MS : WS_MIN(2 * retry_ms, LONGEST_RETRY_MS);
        back_off(worker, end == WS_CONNECTION_REFUSED ? REFUSED_RETRY_MS : retry_ms);
    }
    tell(worker, *worker->config->is_stopping ? "stopping; any work has been handed back"
                                              : "there has been no work for a while; quitting");
    return WS_WORKER_STOPPED;
}

ws_worker_end_t ws_worker_run(const ws_worker_config_t *config, ws_error_t *error) {
    worker_t worker = {
        .config = config,
        .pool = ws_pool_new(config->models, config->threads, config->idle != NULL, error),
        .shared_states = config->target.key ? NULL : ws_shared_states_new(),
        .updater = ws_updater_new(config->release_key, config->models),
        .busy_ms = ws_clock_ms()};
    if (worker.pool)
        ws_pool_use_shared_states(worker.pool, worker.shared_states);
    const ws_worker_end_t end = worker.pool ? work(&worker, error) : WS_WORKER_FAILED;
    ws_pool_destroy(worker.pool);
    ws_shared_states_destroy(worker.shared_states);
    ws_updater_finish(worker.updater);
    return end;
}
