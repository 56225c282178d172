#include "coordinator/queue/sharding.h"

#include "common/memory.h"
#include "coordinator/queue/exclusions.h"
#include "coordinator/queue/lending.h"
#include "coordinator/queue/regions/regions.h"
#include "coordinator/queue/regions/team.h"
#include "coordinator/queue/spot_checks.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/worker_slots.h"
#include "coordinator/queue/workers.h"

#include <math.h>

enum {
    // A span ends after the window in which it has used up its budget of time. The budget is at
    // least *_SPAN_US, and enough that the snapshot's two trips, out and back, average no more
    // than *_BYTES_PER_S. At the remote rate, a gigabit LAN feeds some 400 cores.
    LOCAL_SPAN_US = 1000000,
    LOCAL_BYTES_PER_S = 4000000,
    REMOTE_SPAN_US = 2000000,
    REMOTE_BYTES_PER_S = 300000,
    // The worker's clock ends a span, but the span is also limited to this many times the windows
    // that are expected to fit. That gives a death a count of windows to shorten.
    WINDOWS_PER_EXPECTED = 4,
    // After deaths have shortened the spans, each success makes them this many times longer again.
    SPAN_REGROWTH = 2,
    // No span starts while so many bytes of leases are on their way to workers, which bounds the
    // snapshots that wait in the coordinator's sockets.
    MAX_UNCONFIRMED_BYTES = 256 << 20,

    // A shorter window is not cut into shards, since their messages would take as long.
    SHORTEST_SHARDED_WINDOW_US = 2000,
    // Sharding is reviewed after so many windows, and goes on if so many of them were faster for
    // it. Otherwise the point goes back to spans for PAUSE_IN_REVIEWS times as long as a review
    // takes, so that trying again costs little.
    WINDOWS_PER_REVIEW = 8,
    GAINS_PER_REVIEW = 3,
    PAUSE_IN_REVIEWS = 20,
    // A shard's usual time is a moving average over about so many windows.
    SHARD_AVERAGING_WINDOWS = 4,
};

// A window counts as a gain only if its shards were this many times faster than one thread, since
// they take more threads.
static const double LEAST_SHARDING_SPEED_UP = 1.1;

// A short remainder of a replica is not worth moving the snapshot once more. So if what is left is
// expected to take fewer budgets than the first figure, the span gets as many as the second.
static const double SHORT_REMAINDER_BUDGETS = 1.25, LAST_SPAN_BUDGETS = 2;

// Measured speeds vary, so a span goes to another worker only if that is this many times faster.
static const double CLEARLY_FASTER = 1.25;

static ws_work_item_t item_of(ws_queued_job_t *queued, ws_replica_t *replica, uint64_t serial) {
    const ws_replica_notes_t *notes = ws_replica_notes(replica);
    return (ws_work_item_t){queued, notes->position, notes->replica_index, serial};
}

double ws_sharding_piece_us(const ws_queue_worker_t *worker, ws_work_item_t item) {
    ws_replica_t *replica = ws_work_item_replica(item);
    const ws_window_timing_t *timing = &ws_work_item_history(item)->timing;
    const ws_piece_t piece = ws_replica_piece(replica, item.piece);
    const double slowness = worker->account->slowness, window_us = timing->window_us * slowness;
    if (piece.region_shards > 0)
        return ws_regions_piece_us(worker, item);
    if (piece.is_shard)
        return window_us / ws_work_item_point(item)->plan.shards;
    if (piece.window == 0)
        return timing->opening_us * slowness;
    const double budget_us = (double)ws_replica_notes(replica)->budget_us;
    return fmin((double)piece.window_count * window_us,
                budget_us > 0 ? budget_us + window_us : INFINITY);
}

static size_t threads_for(const ws_queue_t *queue, const ws_queued_job_t *queued) {
    const uint64_t max_workers = ws_job_sweep(queued->job)->max_workers;
    uint64_t free_slots = max_workers > 0 ? max_workers - queued->taken_slots : UINT64_MAX;
    size_t threads = 0;
    for (size_t i = 0; i < queue->worker_count; i++) {
        const ws_queue_worker_t *worker = queue->workers[i];
        const bool has_slot = ws_worker_slot_is_held(queued, worker);
        if (worker->account->state != WS_WORKING || ws_is_excluded(queued, worker) ||
            (!has_slot && free_slots == 0))
            continue;
        free_slots -= !has_slot;
        threads += worker->account->threads;
    }
    return threads;
}

// A replica keeps one thread busy, but in shards it keeps one busy for each shard or region.
static void count_as_sharded(ws_work_item_t item, const ws_replica_notes_t *notes) {
    const size_t regions = notes->regions.thread_count;
    item.queued->spare_threads -=
        (int64_t)(regions > 0 ? regions : ws_work_item_point(item)->plan.shards) - 1;
}

void ws_sharding_count_threads(const ws_queue_t *queue, ws_queued_job_t *queued,
                               int64_t passed_ms) {
    const ws_open_replicas_t *replicas = ws_job_open_replicas(queued->job);
    const uint64_t runnable = ws_open_replicas_runnable_count(replicas);
    queued->replicas_in_regions = 0;
    if (runnable == 0)
        return;
    ws_coupling_t *coupling = &queued->coupling;
    const double offered_us = ws_open_replicas_count(replicas) > 0
                                  ? 1000 * (double)passed_ms * (double)queued->threads
                                  : 0;
    coupling->offered_us += offered_us;
    coupling->narrow_us += runnable < queued->threads ? offered_us : 0;
    queued->threads = threads_for(queue, queued);
    coupling->threads = WS_MAX(coupling->threads, queued->threads);
    queued->spare_threads = (int64_t)queued->threads - (int64_t)runnable;
    for (size_t i = 0; i < ws_open_replicas_count(replicas); i++) {
        ws_replica_t *replica = ws_open_replicas_at(replicas, i);
        queued->replicas_in_regions += ws_replica_notes(replica)->regions.thread_count > 0;
        if (ws_replica_stage(replica) == WS_IN_EXCHANGE ||
            ws_replica_stage(replica) == WS_IN_SHARDS || ws_replica_notes(replica)->is_wrapping_up)
            count_as_sharded(item_of(queued, replica, 0), ws_replica_notes(replica));
    }
}

// Spans need no barrier, so shards are used only for threads that the job's replicas would leave
// idle.
static bool has_threads_for_shards(ws_work_item_t item) {
    return item.queued->spare_threads > 0 && ws_work_item_point(item)->plan.shards > 1;
}

static bool is_worth_sharding(const ws_queue_t *queue, ws_work_item_t item) {
    const ws_window_timing_t *timing = &ws_work_item_history(item)->timing;
    return has_threads_for_shards(item) && timing->window_us >= SHORTEST_SHARDED_WINDOW_US &&
           queue->clock_ms >= timing->unsharded_until_ms;
}

// Window 0 is usually a span, since the first exchange builds the whole network, which is work for
// a worker. But threads that are spare for regions would all wait for that span and its spot check.
// So would the remote workers that join a moment after the first, if there is only one replica.
static bool opens_in_regions(const ws_queue_t *queue, const ws_queue_worker_t *worker,
                             ws_work_item_t item, const ws_replica_t *replica) {
    const ws_plan_t plan = ws_work_item_point(item)->plan;
    if (!ws_replica_has_regions(replica) || plan.windows < 2 || plan.shards < 2)
        return false;
    if (ws_work_item_history(item)->timing.window_us > 0)
        return is_worth_sharding(queue, item);
    return has_threads_for_shards(item) ||
           (!worker->is_local &&
            ws_open_replicas_runnable_count(ws_job_open_replicas(item.queued->job)) == 1);
}

static void note_window(ws_window_timing_t *timing, uint64_t window, double usual_us) {
    if (window == 0)
        timing->opening_us = usual_us;
    else
        timing->is_later_timed = true;
    if (window > 0 || timing->window_us == 0)
        timing->window_us = usual_us;
}

// Notes whether the window that was just done in shards was faster than on one thread, and pauses
// sharding if too few are.
static void review_sharding(const ws_queue_t *queue, ws_work_item_t item, ws_replica_notes_t *notes,
                            uint64_t window) {
    ws_window_timing_t *timing = &ws_work_item_history(item)->timing;
    const int64_t taken_ms = queue->clock_ms - notes->sharding_started_ms;
    note_window(timing, window, notes->shards_us);
    timing->gains += LEAST_SHARDING_SPEED_UP * 1000 * (double)taken_ms < notes->shards_us;
    timing->quickest_ms =
        timing->reviewed++ == 0 ? taken_ms : WS_MIN(timing->quickest_ms, taken_ms);
    if (timing->reviewed < WINDOWS_PER_REVIEW)
        return;
    if (timing->gains < GAINS_PER_REVIEW)
        timing->unsharded_until_ms =
            queue->clock_ms + (timing->quickest_ms + 1) * WINDOWS_PER_REVIEW * PAUSE_IN_REVIEWS;
    timing->reviewed = timing->gains = 0;
}

static void regrow_spans(ws_replica_notes_t *notes) {
    notes->span_limit = notes->span_limit < UINT32_MAX ? SPAN_REGROWTH * notes->span_limit : 0;
}

static void start_span(const ws_queue_t *queue, const ws_queue_worker_t *worker,
                       ws_work_item_t item, ws_replica_t *replica) {
    ws_replica_notes_t *notes = ws_replica_notes(replica);
    const double moved_bytes = 2 * (double)ws_replica_state_bytes(replica);
    const double budget_us = worker->is_local
                                 ? fmax(LOCAL_SPAN_US, 1e6 * moved_bytes / LOCAL_BYTES_PER_S)
                                 : fmax(REMOTE_SPAN_US, 1e6 * moved_bytes / REMOTE_BYTES_PER_S);
    const double window_us =
        ws_work_item_history(item)->timing.window_us * worker->account->slowness;
    const double left =
        (double)(ws_work_item_point(item)->plan.windows - ws_replica_window(replica));
    // Window 0 goes alone, to learn the snapshot's size and a window's cost. So does a window that
    // will be spot-checked, to keep the check cheap.
    const bool is_short = ws_replica_window(replica) == 0 || window_us == 0 ||
                          ws_spot_check_is_due(queue, worker, item);
    double windows = is_short ? 1 : ceil(WINDOWS_PER_EXPECTED * budget_us / window_us);
    if (notes->span_limit > 0)
        windows = fmin(windows, (double)notes->span_limit);
    const bool is_last = left * window_us < SHORT_REMAINDER_BUDGETS * budget_us;
    notes->budget_us = (uint64_t)(is_last ? LAST_SPAN_BUDGETS * budget_us : budget_us);
    ws_open_replicas_start_span(ws_job_open_replicas(item.queued->job), replica,
                                (uint64_t)fmin(windows, left));
}

// A span on a slow thread would hold its replica up while a fast one stands idle. And a thread that
// only pauses between two regions is not idle: to take it would cost a replay.
static ws_queue_worker_t *fastest_idle(const ws_queue_t *queue, const ws_queued_job_t *queued,
                                       const ws_replica_t *replica, ws_queue_worker_t *worker) {
    if ((uint64_t)queued->threads <= ws_open_replicas_count(ws_job_open_replicas(queued->job)))
        return worker;
    ws_team_count_claims(queue, queued, replica);
    for (size_t i = 0; i < queue->worker_count; i++) {
        ws_queue_worker_t *other = queue->workers[i];
        if ((CLEARLY_FASTER * other->account->slowness < worker->account->slowness ||
             ws_team_free_threads(worker) == 0) &&
            ws_team_free_threads(other) > 0 && ws_queue_worker_has_room(queue, other, 1) &&
            ws_queue_worker_is_prompt(other) && ws_worker_slot_is_available(queued, other))
            worker = other;
    }
    return worker;
}

// Starts a span or a window in shards, and returns the worker that is to get its first piece.
// Returns NULL if the replica must wait, or has ended.
static ws_queue_worker_t *start_stage(ws_queue_t *queue, ws_queued_job_t *queued,
                                      ws_queue_worker_t *worker, ws_replica_t *replica) {
    const ws_work_item_t item = item_of(queued, replica, 0);
    ws_replica_notes_t *notes = ws_replica_notes(replica);
    const bool is_whole = ws_replica_is_whole(replica);
    if (notes->shards_us > 0)
        review_sharding(queue, item, notes, ws_replica_window(replica) - 1);
    if (notes->regions.thread_count > 0 && is_whole) {
        notes->regions.wants_checkpoint = false;
        regrow_spans(notes);
    }
    notes->shards_us = 0;
    notes->is_wrapping_up = false;
    const bool is_worth_it = ws_replica_window(replica) > 0
                                 ? is_worth_sharding(queue, item)
                                 : opens_in_regions(queue, worker, item, replica);
    if (is_worth_it || !is_whole) {
        notes->regions.wants_checkpoint |= !is_worth_it; // a span needs the whole snapshot
        notes->sharding_started_ms = queue->clock_ms;
        count_as_sharded(item, notes);
        return ws_open_replicas_start_shards(ws_job_open_replicas(queued->job), replica) ? worker
                                                                                         : NULL;
    }
    if (queue->unconfirmed_bytes > MAX_UNCONFIRMED_BYTES)
        return NULL;
    worker = fastest_idle(queue, queued, replica, worker);
    start_span(queue, worker, item, replica);
    return worker;
}

static bool serves_another_job(const ws_queue_worker_t *worker, const ws_queued_job_t *queued) {
    for (size_t i = 0; i < worker->lease_count; i++)
        if (worker->leases[i].next.queued != queued)
            return true;
    return false;
}

static bool lend_piece(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker,
                       ws_replica_t *replica) {
    uint64_t serial = 0;
    // A span that came back without a result is planned afresh, unless a worker died with it: its
    // deaths must go on being counted.
    const bool is_returned = ws_replica_stage(replica) == WS_IN_SPAN &&
                             ws_replica_free_pieces(replica, &serial) > 0 &&
                             ws_replica_piece_status(replica, serial)->deaths == 0;
    if ((ws_replica_stage(replica) == WS_BETWEEN_STAGES || is_returned) &&
        !(worker = start_stage(queue, queued, worker, replica)))
        return false;
    if (ws_replica_stage(replica) == WS_IN_SHARDS && ws_replica_has_regions(replica))
        return ws_regions_lend(queue, item_of(queued, replica, 0), replica);
    const size_t free_count = ws_replica_free_pieces(replica, &serial);
    // The whole replica waits for a window's last shards. So they go to whichever thread is free
    // first, and not into a reserve, unless another job would keep filling it so that no thread
    // ever is free.
    if (free_count == 0 ||
        (ws_replica_stage(replica) == WS_IN_SHARDS && free_count < queued->threads &&
         !ws_queue_worker_has_room(queue, worker, 1) && !serves_another_job(worker, queued)))
        return false;
    ws_piece_status_t *status = ws_replica_piece_status(replica, serial);
    status->state = WS_PIECE_LENT;
    status->holders = 1;
    ws_lend_in_turn(queue, worker, item_of(queued, replica, serial), 1);
    return true;
}

bool ws_sharding_lend(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker) {
    ws_open_replicas_t *replicas = ws_job_open_replicas(queued->job);
    ws_replica_t *replica = NULL;
    for (size_t i = ws_open_replicas_seek(replicas, queued->cursor, 0);
         (replica = ws_open_replicas_at(replicas, i)) &&
         ws_replica_notes(replica)->position == queued->cursor;
         i++)
        if (lend_piece(queue, queued, worker, replica))
            return true;
    return queue->unconfirmed_bytes <= MAX_UNCONFIRMED_BYTES &&
           (replica = ws_open_replicas_open(replicas, queued->cursor)) &&
           lend_piece(queue, queued, worker, replica);
}

// Returns NULL unless the lease is a long span that may end early. A rerun must run to its end.
static ws_replica_notes_t *notes_of_span(const ws_open_lease_t *lease) {
    ws_replica_t *replica = lease->is_long && !lease->is_shard && !lease->rerun
                                ? ws_work_item_replica(lease->next)
                                : NULL;
    return replica ? ws_replica_notes(replica) : NULL;
}

static void wrap_up(ws_queue_t *queue, const ws_queue_worker_t *worker,
                    const ws_open_lease_t *lease) {
    notes_of_span(lease)->is_wrapping_up = true;
    queue->actions.wrap_up(queue->actions.context, worker->handle, lease->id);
}

void ws_sharding_wrap_up_spans(ws_queue_t *queue) {
    for (size_t i = 0; i < queue->worker_count; i++)
        for (size_t j = 0; j < queue->workers[i]->lease_count; j++) {
            const ws_open_lease_t *lease = &queue->workers[i]->leases[j];
            const ws_replica_notes_t *notes =
                lease->is_long && is_worth_sharding(queue, lease->next) ? notes_of_span(lease)
                                                                        : NULL;
            if (!notes || notes->is_wrapping_up)
                continue;
            count_as_sharded(lease->next, notes);
            wrap_up(queue, queue->workers[i], lease);
        }
}

void ws_sharding_make_room(ws_queue_t *queue, const ws_queue_worker_t *worker) {
    const ws_open_lease_t *oldest = NULL;
    for (const ws_open_lease_t *lease = worker->leases;
         lease < worker->leases + worker->lease_count; lease++) {
        const ws_replica_notes_t *notes = notes_of_span(lease);
        if (notes && notes->is_wrapping_up)
            return;
        if (notes && (!oldest || lease->lent_ms < oldest->lent_ms))
            oldest = lease;
    }
    if (oldest)
        wrap_up(queue, worker, oldest);
}

static void note_span(ws_work_item_t item, ws_replica_t *replica, uint64_t window_count,
                      double usual_us) {
    ws_replica_notes_t *notes = ws_replica_notes(replica);
    note_window(&ws_work_item_history(item)->timing, ws_replica_window(replica),
                usual_us / fmax(1, (double)window_count));
    notes->is_wrapping_up = false;
    regrow_spans(notes);
    ws_replica_shorten_span(replica, window_count);
}

void ws_sharding_note_result(const ws_queue_worker_t *worker, ws_work_item_t item,
                             uint64_t window_count, double compute_us) {
    ws_replica_t *replica = ws_work_item_replica(item);
    const double usual_us = compute_us / worker->account->slowness;
    if (ws_replica_stage(replica) == WS_IN_SPAN) {
        note_span(item, replica, window_count, usual_us);
        return;
    }
    ws_shard_notes_t *shard =
        ws_replica_shards(replica) + ws_replica_piece(replica, item.piece).shard;
    shard->usual_us += (usual_us - shard->usual_us) / SHARD_AVERAGING_WINDOWS;
    ws_replica_notes(replica)->shards_us += usual_us;
}
