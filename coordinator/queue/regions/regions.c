#include "coordinator/queue/regions/regions.h"

#include "common/memory.h"
#include "coordinator/queue/leases.h"
#include "coordinator/queue/lending.h"
#include "coordinator/queue/regions/planning.h"
#include "coordinator/queue/regions/team.h"
#include "coordinator/queue/spot_checks.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/worker_slots.h"
#include "coordinator/queue/workers.h"

#include <math.h>

enum {
    // If so many replays of a region come to nothing, its workers do not last that long, or one of
    // its windows kills them. The replica then goes back to its checkpoint, and takes the next one
    // sooner.
    MOST_REPLAYS = 2,
    // Moving averages over about so many windows. A worker's speed follows faster than a shard's
    // load, so that a change in all of a region's times is put down to the worker.
    WORKER_AVERAGING_WINDOWS = 8,
    LOAD_AVERAGING_WINDOWS = 16,
    // A process that was stopped for a while must not pass for very slow.
    LARGEST_SLOWDOWN = 3,
    LAN_BYTES_PER_MS = 100000,
};

static void rewind_replica(ws_work_item_t item, ws_replica_t *replica) {
    const uint32_t shard_count = ws_work_item_point(item)->plan.shards;
    const uint64_t windows = ws_replica_window(replica) - ws_replica_checkpoint_window(replica);
    uint64_t *fresh_blocks = &ws_work_item_history(item)->fresh_blocks;
    *fresh_blocks -= WS_MIN(*fresh_blocks, windows * shard_count);
    ws_work_item_shorten(item, windows);
    ws_replica_notes(replica)->shards_us = 0;
    ws_replica_rewind(replica);
}

static ws_queue_worker_t *worker_of(const ws_queue_t *queue, ws_work_item_t item,
                                    const ws_shard_notes_t *shard) {
    return ws_team_find(queue, item.queued, shard->worker_id);
}

bool ws_regions_lend(ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    if (!ws_replica_notes(replica)->is_cut)
        ws_planning_cut_window(queue, item, replica);
    const ws_shard_notes_t *shards = ws_replica_shards(replica);
    for (uint32_t i = 0; i < ws_work_item_point(item)->plan.shards; i += shards[i].region_shards) {
        item.piece = ws_replica_serial(replica, i);
        ws_piece_status_t *status = ws_replica_piece_status(replica, item.piece);
        if (status->state != WS_PIECE_FREE)
            continue;
        if (status->replays >= MOST_REPLAYS) {
            rewind_replica(item, replica);
            return false;
        }
        if (!worker_of(queue, item, &shards[i]))
            ws_planning_reassign(queue, item, replica);
        ws_queue_worker_t *worker = worker_of(queue, item, &shards[i]);
        if (!ws_queue_worker_has_room(queue, worker, WS_LEASES_PER_THREAD))
            continue;
        status->replays +=
            ws_replica_longest_replay(replica, item.piece, worker->account->worker_id) > 0;
        status->state = WS_PIECE_LENT;
        status->holders = 1;
        ws_lend_in_turn(queue, worker, item, 1);
        return true;
    }
    return false;
}

double ws_regions_piece_us(const ws_queue_worker_t *worker, ws_work_item_t item) {
    const ws_replica_t *replica = ws_work_item_replica(item);
    const ws_piece_t piece = ws_replica_piece(replica, item.piece);
    double usual_us = 0;
    for (uint32_t i = piece.shard; i < piece.shard + piece.region_shards; i++)
        usual_us += ws_replica_shards(replica)[i].usual_us *
                    (1 + ws_replica_replayed_windows(replica, i, worker->account->worker_id));
    return usual_us * ws_team_slowness(worker);
}

double ws_regions_transfer_ms(ws_work_item_t item) {
    const ws_input_log_t *log = ws_replica_log(ws_work_item_replica(item));
    return (double)ws_input_log_state_bytes(log) / LAN_BYTES_PER_MS;
}

// The worker has not finished the lease in all this time, so it is at least that slow.
static void note_delay(ws_queue_worker_t *worker, const ws_open_lease_t *lease) {
    worker->region_slowness =
        ws_team_slowness(worker) * fmax(1, lease->unreported_us / lease->expected_us);
}

static void note_overtaking(const ws_queue_t *queue, ws_work_item_t item, uint64_t worker_id) {
    ws_queue_worker_t *worker = ws_team_find(queue, item.queued, worker_id);
    for (size_t i = 0; worker && i < worker->lease_count; i++)
        if (worker->leases[i].next.queued == item.queued &&
            worker->leases[i].next.piece == item.piece)
            note_delay(worker, &worker->leases[i]);
}

static double time_of(ws_bytes_t shard_us, uint32_t index, double most_us) {
    uint32_t taken_us = 0;
    memcpy(&taken_us, (const uint8_t *)shard_us.bytes + index * sizeof taken_us, sizeof taken_us);
    return fmax(fmin(taken_us, most_us), 1);
}

// Moves an average towards a new value, or replaces it if it was only a guess.
static void average(double *mean, double value, double windows, bool is_guess) {
    *mean = is_guess ? value : *mean + (fmin(value, LARGEST_SLOWDOWN * *mean) - *mean) / windows;
}

// Returns the sum of the times.
static double learn_times(ws_queue_worker_t *worker, ws_shard_notes_t *shards, uint32_t count,
                          ws_bytes_t shard_us, double compute_us, bool is_warming) {
    double usual_us = 0, taken_us = 0;
    for (uint32_t i = 0; i < count; i++) {
        usual_us += shards[i].usual_us;
        taken_us += time_of(shard_us, i, compute_us);
    }
    average(&worker->region_slowness, taken_us / usual_us, WORKER_AVERAGING_WINDOWS,
            is_warming || worker->region_slowness == 0);
    for (uint32_t i = 0; i < count; i++)
        average(&shards[i].usual_us, time_of(shard_us, i, compute_us) / worker->region_slowness,
                LOAD_AVERAGING_WINDOWS, is_warming);
    return taken_us;
}

void ws_regions_note_result(const ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t item,
                            ws_bytes_t shard_us, double compute_us) {
    ws_replica_t *replica = ws_work_item_replica(item);
    ws_replica_notes_t *notes = ws_replica_notes(replica);
    const ws_piece_t piece = ws_replica_piece(replica, item.piece);
    ws_shard_notes_t *shards = ws_replica_shards(replica) + piece.shard;
    const uint64_t worker_id = worker->account->worker_id;
    if (shards->worker_id != worker_id)
        note_overtaking(queue, item, shards->worker_id);
    for (uint32_t i = 0; i < piece.region_shards; i++) {
        if (shards[i].next_worker_id == shards[i].worker_id)
            shards[i].next_worker_id = worker_id;
        shards[i].keeper_id = shards[i].worker_id = worker_id;
    }
    if (shard_us.length == piece.region_shards * sizeof(uint32_t))
        notes->shards_us += learn_times(worker, shards, piece.region_shards, shard_us, compute_us,
                                        piece.window < notes->regions.timed_window) /
                            worker->account->slowness;
}

// A check cannot use the worker's cache. For a region that did, it would be a replay of far more
// than the worker has just computed, so probation waits for a checkpoint.
bool ws_regions_draw_check(ws_queue_t *queue, const ws_queue_worker_t *worker,
                           const ws_open_lease_t *lease) {
    ws_region_notes_t *regions = &ws_replica_notes(ws_work_item_replica(lease->next))->regions;
    const bool is_due = ws_spot_check_is_due(queue, worker, lease->next);
    regions->wants_checkpoint |= is_due && lease->is_cached;
    return !lease->is_cached &&
           (is_due || (double)ws_xoshiro_next(&queue->random) * 0x1p-64 < regions->check_share);
}

void ws_regions_note_miss(const ws_queue_worker_t *worker, ws_work_item_t item) {
    const ws_replica_t *replica = ws_work_item_replica(item);
    if (!replica || ws_work_item_holders(item) == 0)
        return;
    const ws_piece_t piece = ws_replica_piece(replica, item.piece);
    ws_shard_notes_t *shards = ws_replica_shards(replica);
    for (uint32_t i = piece.shard; i < piece.shard + piece.region_shards; i++)
        if (shards[i].worker_id == worker->account->worker_id)
            shards[i].keeper_id = shards[i].worker_id = shards[i].next_worker_id = 0;
}

static bool has_idle_helper(const ws_queue_t *queue, const ws_queued_job_t *queued,
                            const ws_queue_worker_t *stuck) {
    for (size_t i = 0; i < queue->worker_count; i++)
        if (queue->workers[i] != stuck && ws_queue_worker_has_room(queue, queue->workers[i], 1) &&
            ws_worker_slot_is_available(queued, queue->workers[i]))
            return true;
    return false;
}

// A replay that is overdue stays where it is, since it may be the window itself that takes so long.
void ws_regions_recall_stuck(ws_queue_t *queue) {
    for (size_t i = 0; i < queue->worker_count; i++) {
        ws_queue_worker_t *worker = queue->workers[i];
        for (size_t j = worker->lease_count; j-- > 0;) {
            ws_open_lease_t *lease = &worker->leases[j];
            if (!lease->is_region || lease->rerun ||
                !(worker->account->state == WS_SILENT ||
                  (lease->is_cached && ws_open_lease_is_overdue(lease))) ||
                !has_idle_helper(queue, lease->next.queued, worker))
                continue;
            note_delay(worker, lease);
            ws_regions_note_miss(worker, lease->next);
            ws_open_lease_recall(queue, worker, lease);
        }
    }
}
