#include "coordinator/job/open_replicas.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/background.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    // Several times the threads of a large farm. It bounds the lists that each tick walks through.
    MAX_OPEN_REPLICAS = 8192,
    // The size of a point's snapshots is unknown until the first comes back, so only so many
    // replicas of unknown size are open at once.
    MAX_UNSIZED_REPLICAS = 32,
    // Writing a checkpoint holds the coordinator up. So a replica is saved at most this often, and
    // more rarely if it would exceed its own rate or that of its job.
    LEAST_SAVE_PERIOD_MS = 2000,
    REPLICA_SAVE_BYTES_PER_MS = 500,
    JOB_SAVE_BYTES_PER_MS = 20000,
    // A job that has saved nothing for a while may catch up on this much time at once.
    SAVE_BURST_MS = LEAST_SAVE_PERIOD_MS / 4,
    // A replica in shards takes three times its snapshot: the last, the next and the shards'
    // inputs. Replicas get half of a job's memory, so their snapshots may take a sixth of it. The
    // log of a replica in regions has its own limit, in queue/regions/planning.c.
    STATES_IN_SHARDS = 3,
    // Most exchanges return within this time, and then cost no turn of the event loop.
    EXCHANGE_WAIT_MS = 10,
};

// Even with memory to spare, a job opens no further replica once their snapshots take this much,
// since all of them must be saved when the run stops. WS_MAX_STATE_BYTES limits a single one.
static const size_t MAX_OPEN_STATE_BYTES = (size_t)2 << 30;

typedef struct {
    ws_runner_t *runner; // for exchanges, once a window has been run in shards
    uint64_t opened, unopened;
    uint64_t stored_windows;
    uint64_t checkpointed; // no replica from here on had a checkpoint when the job was loaded
    size_t state_bytes;    // the largest snapshot so far
} point_t;

// The exchange under way, which borrows its point's runner.
typedef struct {
    ws_replica_t *replica; // NULL if there is no exchange
    const ws_point_t *point;
    ws_probe_t probe;
    ws_runner_t *runner;
    ws_background_t *background;
    bool is_dropped; // the replica is no longer among the open ones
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
    uint64_t background_exchanges; // at the start of each replica
    bool has_waiting_exchange, is_abandoned;
};

static const ws_point_t *point_at(const ws_open_replicas_t *replicas, size_t position) {
    return ws_job_sweep(replicas->job)->points[position].point;
}

ws_open_replicas_t *ws_open_replicas_new(ws_job_t *job, const ws_storage_t *storage) {
    ws_open_replicas_t *replicas = ws_alloc(1, sizeof *replicas);
    replicas->job = job;
    replicas->storage = storage;
    replicas->points = ws_alloc(ws_sweep_capacity(ws_job_sweep(job)), sizeof(point_t));
    replicas->next_serial = 1;
    replicas->most_state_bytes = MAX_OPEN_STATE_BYTES;
    return replicas;
}

void ws_open_replicas_limit_memory(ws_open_replicas_t *replicas, size_t bytes) {
    replicas->most_state_bytes = WS_MIN(bytes / STATES_IN_SHARDS, MAX_OPEN_STATE_BYTES);
}

void ws_open_replicas_exchange_in_background(ws_open_replicas_t *replicas, uint64_t count) {
    replicas->background_exchanges = count;
}

void ws_open_replicas_abandon_exchanges(ws_open_replicas_t *replicas) {
    replicas->is_abandoned = true;
    ws_background_abandon(replicas->exchange.background);
}

static bool end_exchange(ws_open_replicas_t *replicas);

void ws_open_replicas_destroy(ws_open_replicas_t *replicas) {
    if (!replicas)
        return;
    for (size_t i = 0; i < ws_job_sweep(replicas->job)->point_count; i++)
        ws_open_replicas_drop(replicas, i, 0);
    if (replicas->exchange.replica)
        end_exchange(replicas);
    free(replicas->points);
    free(replicas->open);
    free(replicas);
}

void ws_open_replicas_load(ws_open_replicas_t *replicas, size_t position) {
    if (point_at(replicas, position)->shape.replicas == 0)
        return;
    const ws_fold_t *fold = ws_job_fold(replicas->job, position);
    const uint64_t folded = ws_fold_prefix(fold)->blocks;
    const uint64_t count = WS_MAX(ws_fold_forecast(fold).least, folded);
    ws_open_replicas_drop(replicas, position, 0);
    replicas->points[position] = (point_t){
        .opened = folded,
        .stored_windows = folded * point_at(replicas, position)->plan.windows,
        .unopened = count - folded,
        .checkpointed = replicas->storage->checkpoints_end(replicas->storage->context, position)};
    replicas->unopened += count - folded;
}

size_t ws_open_replicas_count(const ws_open_replicas_t *replicas) {
    return replicas->count;
}

ws_replica_t *ws_open_replicas_at(const ws_open_replicas_t *replicas, size_t index) {
    return index < replicas->count ? replicas->open[index] : NULL;
}

size_t ws_open_replicas_seek(const ws_open_replicas_t *replicas, size_t position,
                             uint64_t replica_index) {
    size_t low = 0;
    for (size_t high = replicas->count; low < high;) {
        const size_t middle = (low + high) / 2;
        const ws_replica_notes_t *notes = ws_replica_notes(replicas->open[middle]);
        if (notes->position < position ||
            (notes->position == position && notes->replica_index < replica_index))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

ws_replica_t *ws_open_replicas_find(const ws_open_replicas_t *replicas, size_t position,
                                    uint64_t replica_index) {
    ws_replica_t *replica =
        ws_open_replicas_at(replicas, ws_open_replicas_seek(replicas, position, replica_index));
    const ws_replica_notes_t *notes = replica ? ws_replica_notes(replica) : NULL;
    return notes && notes->position == position && notes->replica_index == replica_index ? replica
                                                                                         : NULL;
}

static ws_replica_t *take_out(ws_open_replicas_t *replicas, size_t index) {
    ws_replica_t *replica = replicas->open[index];
    memmove(&replicas->open[index], &replicas->open[index + 1],
            (--replicas->count - index) * sizeof(ws_replica_t *));
    return replica;
}

void ws_open_replicas_drop(ws_open_replicas_t *replicas, size_t position,
                           uint64_t first_replica_index) {
    const size_t first = ws_open_replicas_seek(replicas, position, first_replica_index);
    for (size_t i = ws_open_replicas_seek(replicas, position + 1, 0); i-- > first;) {
        ws_replica_t *replica = take_out(replicas, i);
        if (replica != replicas->exchange.replica) {
            ws_replica_destroy(replica);
            continue;
        }
        replicas->exchange.is_dropped = true;
        ws_background_abandon(replicas->exchange.background);
    }
    point_t *point = &replicas->points[position];
    replicas->unopened -= point->unopened;
    point->unopened = 0;
    ws_runner_destroy(point->runner);
    point->runner = NULL;
}

static void save(ws_open_replicas_t *replicas, ws_replica_t *replica) {
    ws_replica_notes_t *notes = ws_replica_notes(replica);
    if (notes->saved_window == ws_replica_checkpoint_window(replica))
        return;
    notes->saved_window = ws_replica_checkpoint_window(replica);
    ws_buffer_t scratch = {0};
    replicas->storage->save_checkpoint(replicas->storage->context, notes->position,
                                       notes->replica_index, notes->saved_window,
                                       ws_replica_snapshot(replica, &scratch));
    ws_buffer_clear(&scratch);
}

void ws_open_replicas_save_all(ws_open_replicas_t *replicas) {
    for (size_t i = 0; i < replicas->count; i++)
        save(replicas, replicas->open[i]);
}

// Returns the replica whose checkpoint has been due longest, or NULL.
static ws_replica_t *next_to_save(const ws_open_replicas_t *replicas, int64_t now_ms) {
    ws_replica_t *next = NULL;
    for (size_t i = 0; i < replicas->count; i++) {
        ws_replica_notes_t *notes = ws_replica_notes(replicas->open[i]);
        if (notes->save_due_ms == 0)
            notes->save_due_ms = now_ms + LEAST_SAVE_PERIOD_MS;
        if (notes->save_due_ms <= now_ms &&
            notes->saved_window != ws_replica_checkpoint_window(replicas->open[i]) &&
            (!next || notes->save_due_ms < ws_replica_notes(next)->save_due_ms))
            next = replicas->open[i];
    }
    return next;
}

void ws_open_replicas_save_due(ws_open_replicas_t *replicas, int64_t now_ms) {
    replicas->next_save_ms = WS_MAX(replicas->next_save_ms, now_ms - SAVE_BURST_MS);
    for (ws_replica_t *replica = NULL;
         replicas->next_save_ms <= now_ms && (replica = next_to_save(replicas, now_ms));) {
        save(replicas, replica);
        const int64_t bytes = (int64_t)ws_replica_state_bytes(replica);
        ws_replica_notes(replica)->save_due_ms =
            now_ms + WS_MAX(bytes / REPLICA_SAVE_BYTES_PER_MS, LEAST_SAVE_PERIOD_MS);
        replicas->next_save_ms += bytes / JOB_SAVE_BYTES_PER_MS;
    }
}

// Passes a replica that has ended to the job and destroys it. Returns false if it did.
static bool goes_on(ws_open_replicas_t *replicas, ws_replica_t *replica) {
    const ws_replica_notes_t *notes = ws_replica_notes(replica);
    point_t *point = &replicas->points[notes->position];
    point->state_bytes = WS_MAX(point->state_bytes, ws_replica_state_bytes(replica));
    const ws_cell_t *tally = ws_replica_final_tally(replica);
    if (!tally)
        return true;
    take_out(replicas, ws_open_replicas_seek(replicas, notes->position, notes->replica_index));
    // The fold stores a replica only once those before it have ended, so until then it needs a
    // checkpoint.
    if (notes->replica_index > ws_fold_prefix(ws_job_fold(replicas->job, notes->position))->blocks)
        save(replicas, replica);
    ws_job_add(replicas->job, notes->position, notes->replica_index, 1, tally);
    ws_replica_destroy(replica);
    return false;
}

static void resume(ws_open_replicas_t *replicas, ws_replica_t *replica) {
    const ws_storage_t *storage = replicas->storage;
    ws_replica_notes_t *notes = ws_replica_notes(replica);
    ws_buffer_t snapshot = {0};
    if (storage->load_checkpoint(storage->context, notes->position, notes->replica_index,
                                 &snapshot) &&
        ws_replica_restore(replica, ws_reader_of(&snapshot))) {
        notes->saved_window = ws_replica_window(replica);
        replicas->resumed.replicas++;
        const uint64_t windows =
            WS_MIN(notes->saved_window, point_at(replicas, notes->position)->plan.windows);
        replicas->resumed.windows += windows;
        replicas->points[notes->position].stored_windows += windows;
    } else {
        storage->drop_checkpoint(storage->context, notes->position, notes->replica_index);
    }
    ws_buffer_clear(&snapshot);
}

size_t ws_open_replicas_memory_bytes(const ws_open_replicas_t *replicas) {
    size_t bytes = 0;
    for (size_t i = 0; i < replicas->count; i++) {
        const point_t *point = &replicas->points[ws_replica_notes(replicas->open[i])->position];
        const ws_input_log_t *log = ws_replica_log(replicas->open[i]);
        bytes += STATES_IN_SHARDS * point->state_bytes + (log ? ws_input_log_bytes(log) : 0);
    }
    return bytes;
}

static bool has_room(const ws_open_replicas_t *replicas) {
    size_t bytes = 0, unsized = 0;
    for (size_t i = 0; i < replicas->count; i++) {
        const point_t *point = &replicas->points[ws_replica_notes(replicas->open[i])->position];
        bytes += point->state_bytes;
        unsized += point->state_bytes == 0;
    }
    return replicas->count < MAX_OPEN_REPLICAS && bytes <= replicas->most_state_bytes &&
           unsized < MAX_UNSIZED_REPLICAS;
}

ws_replica_t *ws_open_replicas_open(ws_open_replicas_t *replicas, size_t position) {
    point_t *point = &replicas->points[position];
    while (point->unopened > 0 && has_room(replicas) &&
           ws_fold_lend(ws_job_fold(replicas->job, position), 1) == 1) {
        const uint64_t replica_index = point->opened++;
        point->unopened--;
        replicas->unopened--;
        ws_replica_t *replica =
            ws_replica_new(point_at(replicas, position), position, replica_index);
        const size_t index = ws_open_replicas_seek(replicas, position, replica_index);
        replicas->open = ws_grow(replicas->open, replicas->count, sizeof(ws_replica_t *));
        memmove(&replicas->open[index + 1], &replicas->open[index],
                (replicas->count++ - index) * sizeof(ws_replica_t *));
        replicas->open[index] = replica;
        if (replica_index < point->checkpointed)
            resume(replicas, replica);
        if (goes_on(replicas, replica))
            return replica;
    }
    return NULL;
}

uint64_t ws_open_replicas_runnable_count(const ws_open_replicas_t *replicas) {
    return replicas->count +
           (replicas->unopened > 0 && has_room(replicas) ? replicas->unopened : 0);
}

void ws_open_replicas_start_span(ws_open_replicas_t *replicas, ws_replica_t *replica,
                                 uint64_t window_count) {
    ws_replica_start_span(replica, replicas->next_serial++, window_count);
}

static void fail(ws_open_replicas_t *replicas, ws_replica_t *replica, const char *what) {
    const ws_replica_notes_t *notes = ws_replica_notes(replica);
    ws_error_t why;
    ws_error_set(&why, NULL, "%.500s (replica %" PRIu64 ", before window %" PRIu64 ")", what,
                 notes->replica_index, ws_replica_window(replica));
    ws_job_fail(replicas->job, notes->position, notes->replica_index, why.text);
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
                   ws_replica_exchange(exchange->replica, exchange->runner, &exchange->error);
    ws_code_set_terms((ws_code_terms_t){0});
}

// Returns whether the replica now has shards to lend.
static bool end_exchange(ws_open_replicas_t *replicas) {
    exchange_t *exchange = &replicas->exchange;
    ws_background_destroy(exchange->background);
    exchange->background = NULL;
    ws_replica_t *replica = exchange->replica;
    exchange->replica = NULL;
    if (exchange->is_dropped || replicas->is_abandoned) {
        ws_runner_destroy(exchange->runner);
        ws_replica_destroy(exchange->is_dropped ? replica : NULL);
        return false;
    }
    replicas->points[ws_replica_notes(replica)->position].runner = exchange->runner;
    if (!exchange->ok) {
        fail(replicas, replica, exchange->error.text);
        return false;
    }
    ws_replica_start_shards(replica, replicas->next_serial);
    replicas->next_serial += exchange->point->plan.shards;
    return goes_on(replicas, replica);
}

// Returns whether the exchange has already ended.
static bool start_exchange(ws_open_replicas_t *replicas, ws_replica_t *replica) {
    const size_t position = ws_replica_notes(replica)->position;
    exchange_t *exchange = &replicas->exchange;
    exchange->replica = replica;
    exchange->point = point_at(replicas, position);
    exchange->probe = *ws_sweep_probe(ws_job_sweep(replicas->job), position);
    exchange->runner = replicas->points[position].runner;
    exchange->is_dropped = false;
    replicas->points[position].runner = NULL;
    if (ws_replica_window(replica) >= replicas->background_exchanges) {
        run_exchange(exchange);
        return true;
    }
    exchange->background = ws_background_new(run_exchange, exchange);
    return ws_background_await(exchange->background, EXCHANGE_WAIT_MS);
}

bool ws_open_replicas_start_shards(ws_open_replicas_t *replicas, ws_replica_t *replica) {
    ws_replica_start_exchange(replica);
    if (!replicas->exchange.replica)
        return start_exchange(replicas, replica) && end_exchange(replicas);
    replicas->has_waiting_exchange = true;
    return false;
}

bool ws_open_replicas_advance(ws_open_replicas_t *replicas) {
    const bool was_exchanging = replicas->exchange.replica != NULL;
    if (was_exchanging && ws_background_is_done(replicas->exchange.background))
        end_exchange(replicas);
    if (replicas->exchange.replica || replicas->is_abandoned || !replicas->has_waiting_exchange)
        return was_exchanging;
    size_t index = 0;
    while (index < replicas->count && ws_replica_stage(replicas->open[index]) != WS_IN_EXCHANGE)
        index++;
    replicas->has_waiting_exchange = index < replicas->count;
    if (replicas->has_waiting_exchange && start_exchange(replicas, replicas->open[index]))
        end_exchange(replicas);
    return was_exchanging || replicas->has_waiting_exchange;
}

bool ws_open_replicas_accept(ws_open_replicas_t *replicas, ws_replica_t *replica, uint64_t serial,
                             ws_reader_t result) {
    if (!ws_replica_accept(replica, serial, result))
        return false;
    if (ws_replica_stage(replica) != WS_BETWEEN_STAGES)
        return true;
    if (ws_replica_state_bytes(replica) > WS_MAX_STATE_BYTES)
        fail(replicas, replica, WS_STATE_TOO_LARGE);
    else if (ws_replica_window(replica) ==
             point_at(replicas, ws_replica_notes(replica)->position)->plan.windows)
        ws_open_replicas_start_shards(replicas, replica); // only the last exchange is left
    else
        goes_on(replicas, replica);
    return true;
}

uint64_t ws_open_replicas_windows_done(const ws_open_replicas_t *replicas, size_t position) {
    const uint64_t windows = point_at(replicas, position)->plan.windows;
    uint64_t done = replicas->points[position].opened * windows;
    const size_t end = ws_open_replicas_seek(replicas, position + 1, 0);
    for (size_t i = ws_open_replicas_seek(replicas, position, 0); i < end; i++)
        done -= windows - ws_replica_window(replicas->open[i]);
    return done;
}

uint64_t ws_open_replicas_windows_computed(const ws_open_replicas_t *replicas, size_t position) {
    return ws_open_replicas_windows_done(replicas, position) -
           replicas->points[position].stored_windows;
}

ws_resumed_t ws_open_replicas_resumed(const ws_open_replicas_t *replicas) {
    return replicas->resumed;
}
