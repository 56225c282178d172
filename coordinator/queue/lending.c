#include "coordinator/queue/lending.h"

#include "common/memory.h"
#include "coordinator/queue/pieces.h"
#include "coordinator/queue/queued_jobs.h"
#include "coordinator/queue/regions/regions.h"
#include "coordinator/queue/regions/team.h"
#include "coordinator/queue/sharding.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/worker_slots.h"
#include "coordinator/queue/workers.h"

#include <math.h>

enum {
    // A lease is this much work at the worker's measured speed: long enough that its messages cost
    // nothing, and short enough that losing it costs little.
    LEASE_TARGET_US = 200000,
    // A job that could not use its share may catch up on at most this much of the whole farm's
    // time, so that it does not shut the others out when it has work again.
    LONGEST_CREDIT_US = 1000000,
    // Assumed until a block of the point has been timed. Default blocks are sized to take this.
    UNTIMED_BLOCK_US = 10000,
    // A forecast from few errors is rough, so it is trusted only up to this many times the blocks
    // that have been folded.
    FORECAST_REACH = 2,
    // A straggler's lease is copied only if that gains more than a scheduler's jitter.
    LEAST_GAIN_MS = 30,
    // For this long after a worker's result, a hanging job does not take its thread from the job of
    // that result. It outlasts the wait for a spot check that is stuck behind a hanging block.
    THREAD_KEPT_MS = 2500,
    // A job with regions takes turns with the others, since its threads wait for each other. Its
    // turn starts when it is this much of the whole farm's time behind them, and ends when it is so
    // far ahead.
    TURN_MARGIN_US = 500000,
    // During that turn, a worker waits this long for its next region before it takes other work.
    // That outlasts the two leases behind which another region of the window may wait.
    REGION_AWAITED_MS = 1000,
};

// The times are estimates, so a straggler is copied only if the copy is this many times faster.
static const double LEAST_COPY_SPEED_UP = 1.5;

static bool has_timed(const ws_queue_worker_t *worker, ws_work_item_t item) {
    return worker->latest.queued == item.queued && worker->latest.position == item.position;
}

// Returns 0 if no worker has computed a block of the point.
static double block_us(const ws_queue_worker_t *worker, ws_work_item_t item) {
    return has_timed(worker, item)
               ? worker->block_us
               : ws_cost_block_us(&ws_work_item_history(item)->cost) * worker->account->slowness;
}

static double lease_us(const ws_queue_worker_t *worker, ws_work_item_t first, uint64_t count) {
    return first.piece ? ws_sharding_piece_us(worker, first)
                       : (double)count * block_us(worker, first);
}

static int64_t next_free_thread_ms(const ws_queue_t *queue, const ws_queue_worker_t *worker) {
    if (worker->lease_count < worker->account->threads)
        return queue->clock_ms;
    int64_t first_due_ms = INT64_MAX;
    for (size_t i = 0; i < worker->lease_count; i++)
        first_due_ms = WS_MIN(first_due_ms, worker->leases[i].due_ms);
    return WS_MAX(first_due_ms, queue->clock_ms);
}

void ws_lend(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first, uint64_t count,
             ws_rerun_t *rerun) {
    const double known_us = lease_us(worker, first, count);
    const double expected_us = known_us > 0 ? known_us : UNTIMED_BLOCK_US;
    const bool is_span = first.piece && ws_replica_stage(ws_work_item_replica(first)) == WS_IN_SPAN;
    const ws_open_lease_t lease = {
        .id = queue->next_lease_id++,
        .next = first,
        .first_block = first.block,
        .end_block = first.block + count,
        .rerun = rerun,
        .expected_us = expected_us,
        .lent_ms = queue->clock_ms,
        .due_ms = next_free_thread_ms(queue, worker) + (int64_t)(expected_us / 1000),
        .confirmed_ms = queue->clock_ms,
        .is_long = is_span && (known_us == 0 || known_us > LEASE_TARGET_US)};
    worker->leases[worker->lease_count++] = lease;
    worker->long_count += lease.is_long;
    if (rerun)
        rerun->holder = worker;
    ws_worker_slot_take(first.queued, worker);
    first.queued->service_us += expected_us;
    if (first.piece)
        ws_pieces_send(queue, worker, &worker->leases[worker->lease_count - 1]);
    else
        queue->actions.lend(queue->actions.context, worker->handle,
                            &(ws_lease_t){.id = lease.id,
                                          .point = ws_work_item_point(first),
                                          .probe = ws_work_item_probe(first),
                                          .first_block = first.block,
                                          .block_count = count});
}

void ws_lend_in_turn(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first,
                     uint64_t count) {
    ws_queued_job_t *queued = first.queued;
    queued->service_us =
        fmax(queued->service_us, queue->service_us - LONGEST_CREDIT_US * queue->summed_speed);
    queue->service_us = fmax(queue->service_us, queued->service_us);
    ws_lend(queue, worker, first, count, NULL);
}

// Returns the block up to which the point is expected to need results.
static uint64_t wanted_end(const ws_fold_t *fold) {
    const ws_forecast_t forecast = ws_fold_forecast(fold);
    return WS_MAX(forecast.least,
                  WS_MIN(forecast.likely, FORECAST_REACH * ws_fold_prefix(fold)->blocks));
}

// Towards the end of a point, a lease shrinks to the worker's share of the summed speed, so that
// all workers finish the point together.
static uint64_t lease_length(const ws_queue_t *queue, const ws_queue_worker_t *worker,
                             ws_work_item_t item, uint64_t wanted) {
    if (worker->account->blocks == 0 || block_us(worker, item) == 0)
        return 1;
    const double share = 1 / worker->account->slowness / queue->summed_speed;
    const double blocks = fmin(LEASE_TARGET_US / block_us(worker, item),
                               (double)wanted * share / WS_LEASES_PER_THREAD);
    return (uint64_t)fmax(1, fmin(blocks, WS_MAX_LEASE_BLOCKS));
}

// A point that is too large for its job's share of the memory waits until the others leave room.
static bool may_start_point(const ws_queue_t *queue, ws_work_item_t item) {
    const size_t bytes = ws_fold_starting_bytes(ws_work_item_fold(item));
    return !ws_job_is_behind(item.queued->job) &&
           (bytes <= queue->memory_bytes / queue->job_count / 2 || queue->used_bytes == 0 ||
            queue->used_bytes + bytes <= queue->memory_bytes / 2);
}

static bool lend_blocks(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker,
                        bool is_speculative) {
    ws_fold_t *fold = ws_job_fold(queued->job, queued->cursor);
    const ws_work_item_t first = {queued, queued->cursor, ws_fold_next_free(fold), 0};
    if (ws_fold_is_resting(fold))
        return false;
    if (!ws_fold_is_under_way(fold)) {
        if (is_speculative || !may_start_point(queue, first))
            return false;
        queue->used_bytes += ws_fold_starting_bytes(fold);
    }
    if (ws_work_item_point(first)->shape.replicas > 0)
        return !is_speculative && ws_sharding_lend(queue, queued, worker);
    const uint64_t end = is_speculative ? ws_fold_forecast(fold).most : wanted_end(fold);
    if (first.block >= end)
        return false;
    const uint64_t count = ws_fold_lend(
        fold, is_speculative ? 1 : lease_length(queue, worker, first, end - first.block));
    if (count > 0)
        ws_lend_in_turn(queue, worker, first, count);
    return count > 0;
}

// Lends from the first point that is forecast to need more blocks or, if `is_speculative`, that may
// yet need them. Points start in their order, so one that may not start ends the search.
static void lend_from(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker,
                      bool is_speculative) {
    while (queued->cursor != WS_NO_POSITION &&
           !lend_blocks(queue, queued, worker, is_speculative)) {
        const ws_fold_t *fold = ws_job_fold(queued->job, queued->cursor);
        queued->cursor = ws_fold_reason(fold) == WS_INCOMPLETE && !ws_fold_is_under_way(fold) &&
                                 !ws_fold_is_resting(fold)
                             ? WS_NO_POSITION
                             : ws_job_next_open(queued->job, queued->cursor);
    }
}

static double turn_margin_us(const ws_queue_t *queue, const ws_queued_job_t *queued) {
    return queued->replicas_in_regions > 0 ? TURN_MARGIN_US * queue->summed_speed : 0;
}

static void update_turns(const ws_queue_t *queue) {
    for (size_t i = 0; i < queue->job_count; i++) {
        ws_queued_job_t *queued = queue->jobs[i];
        const double lead_us = (queued->has_turn ? 1 : -1) * turn_margin_us(queue, queued);
        queued->has_turn = queued->replicas_in_regions > 0;
        for (size_t j = 0; j < queue->job_count; j++)
            if (j != i && ws_queued_job_may_lend(queue->jobs[j]))
                queued->has_turn &= queued->service_us - queue->jobs[j]->service_us <= lead_us;
    }
}

static void count_turn_threads(const ws_queue_t *queue) {
    for (size_t i = 0; i < queue->worker_count; i++)
        queue->workers[i]->turn_threads = 0;
    for (size_t i = 0; i < queue->job_count && queue->job_count > 1; i++) {
        if (!queue->jobs[i]->has_turn)
            continue;
        ws_team_count_claims(queue, queue->jobs[i], NULL);
        for (size_t j = 0; j < queue->worker_count; j++)
            queue->workers[j]->turn_threads += queue->workers[j]->claimed_threads;
    }
}

// Returns the figure by which jobs are ranked for a thread; the lowest goes first.
static double rank_us(const ws_queue_t *queue, const ws_queued_job_t *queued) {
    return queued->has_turn ? -INFINITY : queued->service_us + turn_margin_us(queue, queued);
}

// Every thread pauses between two windows, and if it took other work then, all would wait for it.
// So other jobs get only the worker's remaining threads, and no lease in reserve.
static bool awaits_region(const ws_queue_t *queue, const ws_queued_job_t *queued,
                          const ws_queue_worker_t *worker) {
    const ws_queued_job_t *awaited =
        queue->clock_ms - worker->region_ms < REGION_AWAITED_MS ? worker->region_job : NULL;
    size_t taken_threads = worker->turn_threads;
    for (const ws_open_lease_t *lease = worker->leases;
         lease < worker->leases + worker->lease_count; lease++) {
        awaited = lease->is_region ? lease->next.queued : awaited;
        taken_threads += !lease->is_region;
    }
    return awaited && awaited->has_turn && !queued->has_turn &&
           taken_threads >= worker->account->threads;
}

// A job whose blocks may hang would hold a thread for long. So it gets none from a worker that is
// serving a job which has had less time, even while that job has no block to lend for a moment.
static bool must_give_way(const ws_queue_t *queue, const ws_queued_job_t *queued,
                          const ws_queue_worker_t *worker) {
    if (awaits_region(queue, queued, worker))
        return true;
    if (!queued->is_overdue && !queued->has_hung)
        return false;
    for (size_t i = 0; i < worker->lease_count; i++)
        if (worker->leases[i].next.queued->service_us < queued->service_us)
            return true;
    const ws_queued_job_t *latest = worker->latest.queued;
    return latest && latest->service_us < queued->service_us &&
           queue->clock_ms - worker->latest_ms < THREAD_KEPT_MS;
}

// Returns the job that has had least of the workers' time, among those that may have work for this
// worker.
static ws_queued_job_t *next_job(const ws_queue_t *queue, const ws_queue_worker_t *worker) {
    ws_queued_job_t *next = NULL;
    for (size_t i = 0; i < queue->job_count; i++) {
        ws_queued_job_t *queued = queue->jobs[i];
        if (queued->cursor != WS_NO_POSITION &&
            (!next || rank_us(queue, queued) < rank_us(queue, next)) &&
            ws_worker_slot_is_available(queued, worker) && !must_give_way(queue, queued, worker))
            next = queued;
    }
    return next;
}

// Gives every worker `per_thread` leases for each thread, as far as the work goes.
static void lend_round(ws_queue_t *queue, size_t per_thread, bool is_speculative) {
    for (size_t i = 0; i < queue->job_count; i++) {
        ws_queued_job_t *queued = queue->jobs[i];
        queued->cursor =
            ws_queued_job_may_lend(queued) ? ws_job_first_open(queued->job) : WS_NO_POSITION;
    }
    for (size_t i = 0; i < queue->worker_count; i++) {
        ws_queue_worker_t *worker = queue->workers[i];
        for (ws_queued_job_t *queued = NULL; ws_queue_worker_has_room(queue, worker, per_thread) &&
                                             (queued = next_job(queue, worker));)
            lend_from(queue, queued, worker, is_speculative);
    }
}

// A lease that is late is expected to take as long again as it is late.
static int64_t remaining_ms(const ws_queue_t *queue, const ws_open_lease_t *lease) {
    return llabs(lease->due_ms - queue->clock_ms);
}

// A lease is copied only once, and not if its blocks have seen a death. Nor is it copied before the
// point's cost is known, unless its worker is silent. A region is copied only once it runs, since
// its shards stay with the worker that finishes first.
static bool may_be_copied(const ws_queue_worker_t *holder, const ws_open_lease_t *lease) {
    if (lease->is_region && lease->unreported_us == 0)
        return false;
    ws_work_item_t last = lease->next;
    last.block = lease->end_block - 1;
    return !lease->rerun && ws_work_item_holders(last) == 1 && ws_work_item_deaths(last) == 0 &&
           (lease_us(holder, last, 1) > 0 || holder->account->state == WS_SILENT);
}

static void find_stragglers(ws_queue_t *queue) {
    for (size_t i = 0; i < queue->job_count; i++)
        queue->jobs[i]->straggler = NULL;
    for (size_t i = 0; i < queue->worker_count; i++)
        for (size_t j = 0; j < queue->workers[i]->lease_count; j++) {
            const ws_open_lease_t *lease = &queue->workers[i]->leases[j];
            const ws_open_lease_t **worst = &lease->next.queued->straggler;
            if (remaining_ms(queue, lease) >
                    (*worst ? remaining_ms(queue, *worst) : LEAST_GAIN_MS) &&
                may_be_copied(queue->workers[i], lease))
                *worst = lease;
        }
}

static bool holds(const ws_queue_worker_t *worker, const ws_open_lease_t *lease) {
    for (size_t i = 0; i < worker->lease_count; i++)
        if (&worker->leases[i] == lease)
            return true;
    return false;
}

static bool copy_straggler(ws_queue_t *queue, ws_queue_worker_t *worker) {
    for (size_t i = 0; i < queue->job_count; i++) {
        const ws_open_lease_t *lease = queue->jobs[i]->straggler;
        // The thread that runs a region has taken its states from the worker's cache.
        if (!lease || (lease->is_region && holds(worker, lease)) ||
            !ws_worker_slot_is_available(queue->jobs[i], worker) ||
            must_give_way(queue, queue->jobs[i], worker))
            continue;
        const uint64_t count = lease->end_block - lease->next.block;
        const double needed_ms = lease_us(worker, lease->next, count) / 1000 +
                                 (lease->is_region ? ws_regions_transfer_ms(lease->next) : 0);
        if ((double)remaining_ms(queue, lease) < LEAST_COPY_SPEED_UP * needed_ms + LEAST_GAIN_MS)
            continue;
        ws_work_item_lend_again(lease->next, count);
        ws_lend(queue, worker, lease->next, count, NULL);
        return true;
    }
    return false;
}

static void copy_stragglers(ws_queue_t *queue) {
    bool has_looked = false;
    for (size_t i = 0; i < queue->worker_count; i++)
        while (ws_queue_worker_has_room(queue, queue->workers[i], 1)) {
            if (!has_looked)
                find_stragglers(queue);
            has_looked = !copy_straggler(queue, queue->workers[i]);
            if (has_looked)
                break;
        }
}

void ws_lend_to_all(ws_queue_t *queue) {
    queue->used_bytes = 0;
    for (size_t i = 0; i < queue->job_count; i++)
        queue->used_bytes += ws_job_memory_bytes(queue->jobs[i]->job);
    update_turns(queue);
    count_turn_threads(queue);
    // Every thread gets a lease to run before any gets its reserve. The reserve keeps a core busy
    // during the round trip to the coordinator.
    lend_round(queue, 1, false);
    lend_round(queue, WS_LEASES_PER_THREAD, false);
    // Only threads that would otherwise be idle get work that may be wasted.
    copy_stragglers(queue);
    lend_round(queue, 1, true);
}
