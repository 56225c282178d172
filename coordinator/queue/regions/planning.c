#include "coordinator/queue/regions/planning.h"

#include "common/memory.h"
#include "coordinator/queue/regions/team.h"
#include "coordinator/queue/work_items.h"

#include <math.h>

enum {
    // A lost worker costs at most the time since the last checkpoint. That period is chosen for the
    // usual rate of bytes, within its limits. A very large state gets longer still, so that its
    // checkpoints stay below the highest rate, which is a small part of a gigabit LAN.
    SHORTEST_CHECKPOINT_PERIOD_MS = 2000,
    LONGEST_CHECKPOINT_PERIOD_MS = 8000,
    USUAL_CHECKPOINT_BYTES_PER_MS = 500,
    HIGHEST_CHECKPOINT_BYTES_PER_MS = 3000,
    // The log of inputs may grow to so many times the state, which keeps the checkpoints' traffic
    // in proportion to that of the windows. It may always take the least size. Beyond that, a
    // job's logs together take at most one of so many parts of its memory.
    LOG_STATES = 20,
    LEAST_LOG_BYTES = 1 << 20,
    LOG_MEMORY_PARTS = 8,
    // The regions of the window after a checkpoint are all checked if so many windows have passed
    // since the last checks, and otherwise a share of them. So checks take at most 2 % of the time.
    WINDOWS_PER_CHECK = 50,
    // The last window finds a worker that went wrong late, so far fewer windows earn its checks.
    WINDOWS_PER_LAST_CHECK = 10,
    // Shards move once uneven loads have lost as much time as their states take at this rate. It is
    // a third of a LAN's, since some of the unevenness is noise that no move would mend.
    MOVED_BYTES_PER_US = 40,
    // A thread's first windows also build its tables, so their times are not kept.
    WARMING_WINDOWS = 3,
    GUESSED_SHARD_US = 1000, // until a window of the point has been timed
};

static uint32_t shard_count_of(ws_work_item_t item) {
    return ws_work_item_point(item)->plan.shards;
}

static double usual_us_of(const ws_shard_notes_t *shards, uint32_t first, uint32_t count) {
    double sum_us = 0;
    for (uint32_t i = first; i < first + count; i++)
        sum_us += shards[i].usual_us;
    return sum_us;
}

// Makes a region of each thread's part, for this window and the next. Returns how many there are.
static size_t assign(ws_replica_t *replica, ws_team_t team) {
    ws_shard_notes_t *shards = ws_replica_shards(replica);
    size_t count = 0;
    for (const ws_team_thread_t *thread = team.threads; thread < team.threads + team.count;
         thread++) {
        ws_replica_cut_region(replica, thread->first_shard, thread->shard_count);
        for (uint32_t i = thread->first_shard; i < thread->first_shard + thread->shard_count; i++)
            shards[i].worker_id = shards[i].next_worker_id = thread->worker->account->worker_id;
        count += thread->shard_count > 0;
    }
    return count;
}

static void start_run(ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    ws_region_notes_t *regions = &ws_replica_notes(replica)->regions;
    regions->cache_id = queue->next_lease_id++;
    regions->sampled_window = ws_replica_window(replica);
    regions->timed_window = ws_replica_window(replica) + WARMING_WINDOWS;
    for (uint32_t i = 0; i < shard_count_of(item); i++)
        ws_replica_shards(replica)[i] = (ws_shard_notes_t){.usual_us = GUESSED_SHARD_US};
}

static bool has_shards(const ws_queue_worker_t *worker, ws_work_item_t item,
                       const ws_shard_notes_t *shards) {
    for (uint32_t i = 0; i < shard_count_of(item); i++)
        if (shards[i].worker_id == worker->account->worker_id)
            return true;
    return false;
}

// A worker that got no shards for being slow is never timed again, so that is slowly forgotten.
static void forget_slowness(const ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    for (size_t i = 0; i < queue->worker_count; i++) {
        ws_queue_worker_t *worker = queue->workers[i];
        if (worker->claimed_threads == 0 && !has_shards(worker, item, ws_replica_shards(replica)))
            worker->region_slowness = sqrt(worker->region_slowness * worker->account->slowness);
    }
}

// A result tells only the product of a shard's usual time and its worker's slowness. This ties the
// two to a thread of average speed, so that they also hold for a new worker.
static void rescale(const ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    ws_shard_notes_t *shards = ws_replica_shards(replica);
    const double window_us = ws_work_item_history(item)->timing.window_us;
    const double factor =
        window_us > 0 ? window_us / usual_us_of(shards, 0, shard_count_of(item)) : 1;
    for (uint32_t i = 0; i < shard_count_of(item); i++)
        shards[i].usual_us *= factor;
    for (size_t i = 0; i < queue->worker_count; i++)
        if (has_shards(queue->workers[i], item, shards))
            queue->workers[i]->region_slowness /= factor;
}

// All states are at the coordinator, so every shard can go anywhere, and every region is cheap to
// check.
static void note_checkpoint(ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    ws_region_notes_t *regions = &ws_replica_notes(replica)->regions;
    if (regions->cache_id == 0)
        start_run(queue, item, replica);
    forget_slowness(queue, item, replica);
    const uint64_t window = ws_replica_window(replica);
    regions->check_share = (double)(window - regions->sampled_window) / WINDOWS_PER_CHECK;
    regions->sampled_window = window;
    regions->checkpoint_ms = queue->clock_ms;
    regions->lost_us = 0;
}

// Leaves each shard with its worker, and cuts only among that worker's threads, which share a
// cache. Shards whose state has come back get regions of their own, which can be checked cheaply.
// Returns how long the window will take, or infinity if a worker is gone.
static double cut_in_place(const ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    ws_shard_notes_t *shards = ws_replica_shards(replica);
    ws_region_notes_t *regions = &ws_replica_notes(replica)->regions;
    regions->check_share = 0;
    regions->thread_count = 0;
    for (size_t i = 0; i < queue->worker_count; i++)
        queue->workers[i]->planned_us = 0;
    double longest_us = 0, start_us = 0;
    for (uint32_t first = 0, end = 0; first < shard_count_of(item); first = end) {
        const uint64_t worker_id = shards[first].next_worker_id;
        for (; end < shard_count_of(item) && shards[end].next_worker_id == worker_id &&
               shards[end].is_returned == shards[first].is_returned;
             end++)
            shards[end].worker_id = worker_id;
        ws_queue_worker_t *worker = ws_team_find(queue, item.queued, worker_id);
        if (!worker) {
            ws_replica_cut_region(replica, first, end - first);
            regions->thread_count++;
            longest_us = INFINITY;
            continue;
        }
        const ws_team_t team = ws_team_of(worker);
        if (worker->planned_us == 0)
            worker->planned_us = start_us += ws_team_delay_us(worker, replica);
        // A worker may have several runs of shards, which take turns.
        worker->planned_us += ws_team_cut(team, shards, first, end - first);
        longest_us = fmax(longest_us, worker->planned_us);
        regions->thread_count += assign(replica, team);
        free(team.threads);
    }
    return longest_us;
}

// Counts the shards that the team's cut would give another worker. If `moves`, their states are to
// come back with this window, so that the next one can carry them there.
static uint32_t move_shards(ws_shard_notes_t *shards, ws_team_t team, bool moves) {
    uint32_t count = 0;
    for (const ws_team_thread_t *thread = team.threads; thread < team.threads + team.count;
         thread++)
        for (uint32_t i = thread->first_shard; i < thread->first_shard + thread->shard_count; i++) {
            if (shards[i].worker_id == thread->worker->account->worker_id)
                continue;
            count++;
            shards[i].is_returned = moves;
            shards[i].next_worker_id =
                moves ? thread->worker->account->worker_id : shards[i].worker_id;
        }
    return count;
}

static void rebalance(ws_work_item_t item, ws_replica_t *replica, ws_team_t best, double lost_us) {
    ws_shard_notes_t *shards = ws_replica_shards(replica);
    ws_region_notes_t *regions = &ws_replica_notes(replica)->regions;
    const double shard_bytes =
        (double)ws_input_log_state_bytes(ws_replica_log(replica)) / shard_count_of(item);
    regions->lost_us += fmax(0, lost_us);
    if (regions->lost_us * MOVED_BYTES_PER_US <= 2 * shard_bytes * move_shards(shards, best, false))
        return;
    move_shards(shards, best, true);
    regions->lost_us = 0;
}

static double checkpoint_period_ms(double state_bytes) {
    const double usual_ms =
        fmax(state_bytes / USUAL_CHECKPOINT_BYTES_PER_MS, SHORTEST_CHECKPOINT_PERIOD_MS);
    return fmax(fmin(usual_ms, LONGEST_CHECKPOINT_PERIOD_MS),
                state_bytes / HIGHEST_CHECKPOINT_BYTES_PER_MS);
}

// Has the first region of each worker come back, so that the next window can check every worker
// without the traffic of a checkpoint.
static void return_samples(ws_shard_notes_t *shards, uint32_t shard_count) {
    for (uint32_t first = 0; first < shard_count; first += shards[first].region_shards)
        if (first == 0 || shards[first].worker_id != shards[first - 1].worker_id)
            for (uint32_t i = first; i < first + shards[first].region_shards; i++)
                shards[i].is_returned = true;
}

static bool is_checkpoint_due(const ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    const ws_replica_notes_t *notes = ws_replica_notes(replica);
    const uint64_t window = ws_replica_window(replica);
    const size_t state_bytes = ws_input_log_state_bytes(ws_replica_log(replica));
    const size_t memory_bytes =
        queue->memory_bytes / queue->job_count / WS_MAX(item.queued->replicas_in_regions, 1);
    const size_t log_bytes = WS_MIN(LOG_STATES * state_bytes, memory_bytes / LOG_MEMORY_PARTS);
    return notes->regions.wants_checkpoint ||
           (notes->span_limit > 0 &&
            window + 1 - ws_replica_checkpoint_window(replica) >= notes->span_limit) ||
           ws_input_log_bytes(ws_replica_log(replica)) >=
               WS_MAX(log_bytes, (size_t)LEAST_LOG_BYTES) ||
           (double)(queue->clock_ms - notes->regions.checkpoint_ms) >=
               checkpoint_period_ms((double)state_bytes);
}

void ws_planning_cut_window(ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    ws_replica_notes_t *notes = ws_replica_notes(replica);
    ws_shard_notes_t *shards = ws_replica_shards(replica);
    const uint32_t shard_count = shard_count_of(item);
    const bool is_whole = ws_replica_is_whole(replica);
    ws_team_count_claims(queue, item.queued, replica);
    if (is_whole)
        note_checkpoint(queue, item, replica);
    if (is_whole || ws_replica_window(replica) <= notes->regions.timed_window)
        rescale(queue, item, replica);
    const double in_place_us = is_whole ? 0 : cut_in_place(queue, item, replica);
    const ws_team_t best =
        ws_team_choose(queue, item, replica, usual_us_of(shards, 0, shard_count));
    const double best_us = ws_team_cut(best, shards, 0, shard_count);
    if (is_whole)
        notes->regions.thread_count = assign(replica, best);
    const uint64_t window = ws_replica_window(replica);
    const uint64_t windows_after = ws_work_item_point(item)->plan.windows - 1 - window;
    const bool is_checkpoint =
        windows_after == 0 || isinf(in_place_us) || is_checkpoint_due(queue, item, replica);
    for (uint32_t i = 0; i < shard_count; i++)
        shards[i].is_returned = is_checkpoint;
    if (windows_after == 0)
        notes->regions.check_share = (double)window / WINDOWS_PER_LAST_CHECK;
    else if (windows_after == 1)
        return_samples(shards, shard_count);
    else if (!is_checkpoint && !is_whole)
        rebalance(item, replica, best, in_place_us - best_us);
    free(best.threads);
    notes->is_cut = true;
}

void ws_planning_reassign(ws_queue_t *queue, ws_work_item_t item, ws_replica_t *replica) {
    const ws_piece_t piece = ws_replica_piece(replica, item.piece);
    const ws_piece_status_t status = *ws_replica_piece_status(replica, item.piece);
    const ws_shard_notes_t *shards = ws_replica_shards(replica);
    const uint32_t replayed_windows = ws_replica_longest_replay(replica, item.piece, 0);
    ws_team_count_claims(queue, item.queued, replica);
    ws_team_t team = ws_team_choose(queue, item, replica,
                                    (1 + replayed_windows) *
                                        usual_us_of(shards, piece.shard, piece.region_shards));
    if (status.deaths > 0) // they must go on being counted against the same shards
        team.count = 1;
    ws_team_cut(team, shards, piece.shard, piece.region_shards);
    assign(replica, team);
    free(team.threads);
    for (uint32_t i = piece.shard; i < piece.shard + piece.region_shards; i++)
        ws_replica_piece_status(replica, ws_replica_serial(replica, i))->replays = status.replays;
    // That makes any further replay short, and lets the shards be dealt out afresh.
    ws_replica_notes(replica)->regions.wants_checkpoint = true;
}
