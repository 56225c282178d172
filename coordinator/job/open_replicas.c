#include "coordinator/job/open_replicas.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/background.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    MAX_RELAYS = 8192,
    MAX_UNSIZED_RELAYS = 32, // of points whose state has not been seen yet
    // A checkpoint holds the coordinator up, so they are spaced by their size.
    LEAST_SAVE_PERIOD_MS = 2000,
    RELAY_SAVE_BYTES_PER_MS = 500,
    JOB_SAVE_BYTES_PER_MS = 20000,
    STATES_IN_SHARDS = 3, // that a replica holds then: the last, the next and the shards' inputs
    // Most exchanges return so soon, and then cost no turn of the event loop.
    EXCHANGE_WAIT_MS = 2,
};

static const size_t MAX_OPEN_STATE_BYTES = (size_t)2 << 30;

typedef struct {
    ws_runner_t *runner; // for exchanges, once a window is cut
    uint64_t opened, unopened;
    uint64_t stored_windows;
    uint64_t checkpointed; // no replica from here on had a checkpoint when the job was loaded
    size_t state_bytes;    // the most seen
} point_t;

// It holds the point's runner meanwhile.
typedef struct {
    ws_replica_t *relay; // NULL if there is no exchange
    const ws_point_t *point;
    ws_probe_t probe;
    ws_runner_t *runner;
    ws_background_t *background;
    bool is_dropped; // the relay is no longer among the open ones
    bool ok;
    ws_error_t error;
} exchange_t;

struct ws_open_replicas {
    ws_job_t *job;
    const ws_storage_t *storage;
    point_t *points;
    ws_replica_t **open;
    size_t count;
    uint64_t unopened, next_serial;
    int64_t next_save_ms;
    ws_resumed_t resumed;
    size_t most_state_bytes;
    exchange_t exchange;
    bool exchanges_in_background, has_waiting_exchange, is_abandoned;
};

static const ws_point_t *point_at(const ws_open_replicas_t *relays, size_t position) {
    return ws_job_sweep(relays->job)->points[position].point;
}

ws_open_replicas_t *ws_open_replicas_new(ws_job_t *job, const ws_storage_t *storage) {
    ws_open_replicas_t *relays = ws_alloc(1, sizeof *relays);
    relays->job = job;
    relays->storage = storage;
    relays->points = ws_alloc(ws_job_sweep(job)->point_count, sizeof(point_t));
    relays->next_serial = 1;
    relays->most_state_bytes = MAX_OPEN_STATE_BYTES;
    return relays;
}

void ws_open_replicas_limit_memory(ws_open_replicas_t *relays, size_t bytes) {
    relays->most_state_bytes = WS_MIN(bytes / STATES_IN_SHARDS, MAX_OPEN_STATE_BYTES);
}

void ws_open_replicas_exchange_in_background(ws_open_replicas_t *relays) {
    relays->exchanges_in_background = true;
}

void ws_open_replicas_abandon_exchanges(ws_open_replicas_t *relays) {
    relays->is_abandoned = true;
    ws_background_abandon(relays->exchange.background);
}

static bool end_exchange(ws_open_replicas_t *relays);

void ws_open_replicas_destroy(ws_open_replicas_t *relays) {
    if (!relays)
        return;
    for (size_t i = 0; i < ws_job_sweep(relays->job)->point_count; i++)
        ws_open_replicas_drop(relays, i, 0);
    if (relays->exchange.relay)
        end_exchange(relays);
    free(relays->points);
    free(relays->open);
    free(relays);
}

void ws_open_replicas_load(ws_open_replicas_t *relays, size_t position) {
    const uint64_t replicas = point_at(relays, position)->shape.replicas;
    if (replicas == 0)
        return;
    const uint64_t folded = ws_fold_prefix(ws_job_fold(relays->job, position))->blocks;
    relays->points[position] = (point_t){
        .opened = folded,
        .stored_windows = folded * point_at(relays, position)->plan.windows,
        .unopened = replicas - folded,
        .checkpointed = relays->storage->checkpoints_end(relays->storage->context, position)};
    relays->unopened += replicas - folded;
}

size_t ws_open_replicas_count(const ws_open_replicas_t *relays) {
    return relays->count;
}

ws_replica_t *ws_open_replicas_at(const ws_open_replicas_t *relays, size_t index) {
    return index < relays->count ? relays->open[index] : NULL;
}

size_t ws_open_replicas_seek(const ws_open_replicas_t *relays, size_t position, uint64_t replica) {
    size_t low = 0;
    for (size_t high = relays->count; low < high;) {
        const size_t middle = (low + high) / 2;
        const ws_replica_notes_t *notes = ws_replica_notes(relays->open[middle]);
        if (notes->position < position || (notes->position == position && notes->replica < replica))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

ws_replica_t *ws_open_replicas_find(const ws_open_replicas_t *relays, size_t position,
                                    uint64_t replica) {
    ws_replica_t *relay =
        ws_open_replicas_at(relays, ws_open_replicas_seek(relays, position, replica));
    const ws_replica_notes_t *notes = relay ? ws_replica_notes(relay) : NULL;
    return notes && notes->position == position && notes->replica == replica ? relay : NULL;
}

static ws_replica_t *take_out(ws_open_replicas_t *relays, size_t index) {
    ws_replica_t *relay = relays->open[index];
    memmove(&relays->open[index], &relays->open[index + 1],
            (--relays->count - index) * sizeof(ws_replica_t *));
    return relay;
}

void ws_open_replicas_drop(ws_open_replicas_t *relays, size_t position, uint64_t first_replica) {
    const size_t first = ws_open_replicas_seek(relays, position, first_replica);
    for (size_t i = ws_open_replicas_seek(relays, position + 1, 0); i-- > first;) {
        ws_replica_t *relay = take_out(relays, i);
        if (relay != relays->exchange.relay) {
            ws_replica_destroy(relay);
            continue;
        }
        relays->exchange.is_dropped = true;
        ws_background_abandon(relays->exchange.background);
    }
    point_t *point = &relays->points[position];
    relays->unopened -= point->unopened;
    point->unopened = 0;
    ws_runner_destroy(point->runner);
    point->runner = NULL;
}

static void save(ws_open_replicas_t *relays, ws_replica_t *relay) {
    ws_replica_notes_t *notes = ws_replica_notes(relay);
    if (notes->saved_window == ws_replica_window(relay))
        return;
    notes->saved_window = ws_replica_window(relay);
    ws_buffer_t scratch = {0};
    relays->storage->save_checkpoint(relays->storage->context, notes->position, notes->replica,
                                     notes->saved_window, ws_replica_snapshot(relay, &scratch));
    ws_buffer_clear(&scratch);
}

void ws_open_replicas_save_all(ws_open_replicas_t *relays) {
    for (size_t i = 0; i < relays->count; i++)
        save(relays, relays->open[i]);
}

// The one that has waited longest, or NULL.
static ws_replica_t *next_to_save(const ws_open_replicas_t *relays, int64_t now_ms) {
    ws_replica_t *next = NULL;
    for (size_t i = 0; i < relays->count; i++) {
        ws_replica_notes_t *notes = ws_replica_notes(relays->open[i]);
        if (notes->save_due_ms == 0)
            notes->save_due_ms = now_ms + LEAST_SAVE_PERIOD_MS;
        if (notes->save_due_ms <= now_ms &&
            notes->saved_window != ws_replica_window(relays->open[i]) &&
            (!next || notes->save_due_ms < ws_replica_notes(next)->save_due_ms))
            next = relays->open[i];
    }
    return next;
}

void ws_open_replicas_save_due(ws_open_replicas_t *relays, int64_t now_ms) {
    relays->next_save_ms = WS_MAX(relays->next_save_ms, now_ms - LEAST_SAVE_PERIOD_MS / 4);
    for (ws_replica_t *relay = NULL;
         relays->next_save_ms <= now_ms && (relay = next_to_save(relays, now_ms));) {
        save(relays, relay);
        const int64_t bytes = (int64_t)ws_replica_state_bytes(relay);
        ws_replica_notes(relay)->save_due_ms =
            now_ms + WS_MAX(bytes / RELAY_SAVE_BYTES_PER_MS, LEAST_SAVE_PERIOD_MS);
        relays->next_save_ms += bytes / JOB_SAVE_BYTES_PER_MS;
    }
}

// Returns false if the replica has ended, and the relay is gone.
static bool goes_on(ws_open_replicas_t *relays, ws_replica_t *relay) {
    const ws_replica_notes_t *notes = ws_replica_notes(relay);
    point_t *point = &relays->points[notes->position];
    point->state_bytes = WS_MAX(point->state_bytes, ws_replica_state_bytes(relay));
    const ws_cell_t *tally = ws_replica_final_tally(relay);
    if (!tally)
        return true;
    take_out(relays, ws_open_replicas_seek(relays, notes->position, notes->replica));
    // The fold stores a replica only once those before it have ended.
    if (notes->replica > ws_fold_prefix(ws_job_fold(relays->job, notes->position))->blocks)
        save(relays, relay);
    ws_job_add(relays->job, notes->position, notes->replica, 1, tally);
    ws_replica_destroy(relay);
    return false;
}

static void resume(ws_open_replicas_t *relays, ws_replica_t *relay) {
    const ws_storage_t *storage = relays->storage;
    ws_replica_notes_t *notes = ws_replica_notes(relay);
    ws_buffer_t snapshot = {0};
    if (storage->load_checkpoint(storage->context, notes->position, notes->replica, &snapshot) &&
        ws_replica_restore(relay, ws_reader_of(&snapshot))) {
        notes->saved_window = ws_replica_window(relay);
        relays->resumed.replicas++;
        const uint64_t windows =
            WS_MIN(notes->saved_window, point_at(relays, notes->position)->plan.windows);
        relays->resumed.windows += windows;
        relays->points[notes->position].stored_windows += windows;
    } else {
        storage->drop_checkpoint(storage->context, notes->position, notes->replica);
    }
    ws_buffer_clear(&snapshot);
}

size_t ws_open_replicas_memory_bytes(const ws_open_replicas_t *relays) {
    size_t bytes = 0;
    for (size_t i = 0; i < relays->count; i++)
        bytes += relays->points[ws_replica_notes(relays->open[i])->position].state_bytes;
    return STATES_IN_SHARDS * bytes;
}

static bool has_room(const ws_open_replicas_t *relays) {
    size_t bytes = 0, unsized = 0;
    for (size_t i = 0; i < relays->count; i++) {
        const point_t *point = &relays->points[ws_replica_notes(relays->open[i])->position];
        bytes += point->state_bytes;
        unsized += point->state_bytes == 0;
    }
    return relays->count < MAX_RELAYS && bytes <= relays->most_state_bytes &&
           unsized < MAX_UNSIZED_RELAYS;
}

ws_replica_t *ws_open_replicas_open(ws_open_replicas_t *relays, size_t position) {
    point_t *point = &relays->points[position];
    while (point->unopened > 0 && has_room(relays) &&
           ws_fold_lend(ws_job_fold(relays->job, position), 1) == 1) {
        const uint64_t replica = point->opened++;
        point->unopened--;
        relays->unopened--;
        ws_replica_t *relay = ws_replica_new(point_at(relays, position), position, replica);
        const size_t index = ws_open_replicas_seek(relays, position, replica);
        relays->open = ws_grow(relays->open, relays->count, sizeof(ws_replica_t *));
        memmove(&relays->open[index + 1], &relays->open[index],
                (relays->count++ - index) * sizeof(ws_replica_t *));
        relays->open[index] = relay;
        if (replica < point->checkpointed)
            resume(relays, relay);
        if (goes_on(relays, relay))
            return relay;
    }
    return NULL;
}

uint64_t ws_open_replicas_breadth(const ws_open_replicas_t *relays) {
    return relays->count + (relays->unopened > 0 && has_room(relays) ? relays->unopened : 0);
}

void ws_open_replicas_start_span(ws_open_replicas_t *relays, ws_replica_t *relay,
                                 uint64_t window_count) {
    ws_replica_start_span(relay, relays->next_serial++, window_count);
}

static void fail(ws_open_replicas_t *relays, ws_replica_t *relay, const char *what) {
    const ws_replica_notes_t *notes = ws_replica_notes(relay);
    ws_error_t why;
    ws_error_set(&why, NULL, "%.500s (replica %" PRIu64 ", before window %" PRIu64 ")", what,
                 notes->replica, ws_replica_window(relay));
    ws_job_fail(relays->job, notes->position, notes->replica, why.text);
}

static bool check_probe(void *probe, ws_error_t *error) {
    if (ws_probe_check(probe, ws_background_abandon_flag(), error))
        return true;
    ws_error_prefix(error, "on the coordinator");
    return false;
}

static void run_exchange(void *context) {
    exchange_t *exchange = context;
    const ws_proof_t proof = {exchange->probe.answer, check_probe, &exchange->probe};
    ws_code_set_terms((ws_code_terms_t){.proof = exchange->probe.point ? &proof : NULL});
    if (!exchange->runner)
        exchange->runner = ws_runner_new(exchange->point, &exchange->error);
    if (exchange->runner)
        ws_runner_watch(exchange->runner,
                        (ws_watcher_t){.is_abandoned = ws_background_abandon_flag()});
    exchange->ok = exchange->runner &&
                   ws_replica_exchange(exchange->relay, exchange->runner, &exchange->error);
    ws_code_set_terms((ws_code_terms_t){0});
}

// Returns whether the relay now has shards to lend.
static bool end_exchange(ws_open_replicas_t *relays) {
    exchange_t *exchange = &relays->exchange;
    ws_background_destroy(exchange->background);
    exchange->background = NULL;
    ws_replica_t *relay = exchange->relay;
    exchange->relay = NULL;
    if (exchange->is_dropped || relays->is_abandoned) {
        ws_runner_destroy(exchange->runner);
        ws_replica_destroy(exchange->is_dropped ? relay : NULL);
        return false;
    }
    relays->points[ws_replica_notes(relay)->position].runner = exchange->runner;
    if (!exchange->ok) {
        fail(relays, relay, exchange->error.text);
        return false;
    }
    ws_replica_start_shards(relay, relays->next_serial);
    relays->next_serial += exchange->point->plan.shards;
    return goes_on(relays, relay);
}

// Returns whether it has ended already.
static bool start_exchange(ws_open_replicas_t *relays, ws_replica_t *relay) {
    const size_t position = ws_replica_notes(relay)->position;
    exchange_t *exchange = &relays->exchange;
    exchange->relay = relay;
    exchange->point = point_at(relays, position);
    exchange->probe = ws_job_sweep(relays->job)->points[position].probe;
    exchange->runner = relays->points[position].runner;
    exchange->is_dropped = false;
    relays->points[position].runner = NULL;
    if (!relays->exchanges_in_background) {
        run_exchange(exchange);
        return true;
    }
    exchange->background = ws_background_new(run_exchange, exchange);
    return ws_background_await(exchange->background, EXCHANGE_WAIT_MS);
}

bool ws_open_replicas_start_shards(ws_open_replicas_t *relays, ws_replica_t *relay) {
    ws_replica_start_exchange(relay);
    if (!relays->exchange.relay)
        return start_exchange(relays, relay) && end_exchange(relays);
    relays->has_waiting_exchange = true;
    return false;
}

bool ws_open_replicas_advance(ws_open_replicas_t *relays) {
    if (relays->exchange.relay && ws_background_is_done(relays->exchange.background))
        end_exchange(relays);
    if (relays->exchange.relay || relays->is_abandoned || !relays->has_waiting_exchange)
        return relays->exchange.relay != NULL;
    size_t index = 0;
    while (index < relays->count && ws_replica_stage(relays->open[index]) != WS_IN_EXCHANGE)
        index++;
    relays->has_waiting_exchange = index < relays->count;
    if (relays->has_waiting_exchange)
        start_exchange(relays, relays->open[index]);
    return relays->has_waiting_exchange;
}

bool ws_open_replicas_accept(ws_open_replicas_t *relays, ws_replica_t *relay, uint64_t serial,
                             ws_reader_t result) {
    if (!ws_replica_accept(relay, serial, result))
        return false;
    if (ws_replica_stage(relay) != WS_BETWEEN_STAGES)
        return true;
    if (ws_replica_state_bytes(relay) > WS_MAX_STATE_BYTES)
        fail(relays, relay, WS_STATE_TOO_LARGE);
    else if (ws_replica_window(relay) ==
             point_at(relays, ws_replica_notes(relay)->position)->plan.windows)
        ws_open_replicas_start_shards(relays, relay); // only the last exchange is left
    else
        goes_on(relays, relay);
    return true;
}

uint64_t ws_open_replicas_windows_done(const ws_open_replicas_t *relays, size_t position) {
    const uint64_t windows = point_at(relays, position)->plan.windows;
    uint64_t done = relays->points[position].opened * windows;
    const size_t end = ws_open_replicas_seek(relays, position + 1, 0);
    for (size_t i = ws_open_replicas_seek(relays, position, 0); i < end; i++)
        done -= windows - ws_replica_window(relays->open[i]);
    return done;
}

uint64_t ws_open_replicas_windows_computed(const ws_open_replicas_t *relays, size_t position) {
    return ws_open_replicas_windows_done(relays, position) -
           relays->points[position].stored_windows;
}

ws_resumed_t ws_open_replicas_resumed(const ws_open_replicas_t *relays) {
    return relays->resumed;
}
