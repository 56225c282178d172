#include "coordinator/queue/queued_jobs.h"

#include "common/memory.h"
#include "coordinator/queue/disputes.h"
#include "coordinator/queue/exclusions.h"
#include "coordinator/queue/leases.h"
#include "coordinator/queue/reruns.h"
#include "coordinator/queue/sharding.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/workers.h"

#include <math.h>

// Each job numbers its broadcasts in a range of its own, so that a worker never takes another job's
// broadcast for the one that it needs.
enum { BROADCAST_ID_BITS = 40 };

static uint64_t prefix_blocks(const ws_queued_job_t *queued, size_t position) {
    return ws_fold_prefix(ws_job_fold(queued->job, position))->blocks;
}

static void share_memory(const ws_queue_t *queue) {
    for (size_t i = 0; i < queue->job_count; i++)
        ws_job_limit_memory(queue->jobs[i]->job, queue->memory_bytes / queue->job_count);
}

void ws_queue_limit_memory(ws_queue_t *queue, size_t bytes) {
    queue->memory_bytes = bytes;
    share_memory(queue);
}

// The job starts level with the others, and long spans end early so that it gets threads soon.
static void start_lending(ws_queue_t *queue, ws_queued_job_t *queued) {
    queued->service_us = queue->service_us;
    for (size_t i = 0; i < queue->worker_count; i++)
        ws_sharding_make_room(queue, queue->workers[i]);
}

static void list_models(ws_queued_job_t *queued, const ws_sweep_t *sweep) {
    for (size_t i = 0; i < sweep->listed_count; i++) {
        const ws_model_t *model = sweep->points[i].point->model;
        size_t index = queued->model_count;
        while (index > 0 && queued->models[index - 1] != model)
            index--;
        if (index > 0)
            continue;
        queued->models = ws_grow(queued->models, queued->model_count, sizeof(ws_model_t *));
        queued->models[queued->model_count++] = model;
    }
}

void ws_queue_add(ws_queue_t *queue, ws_job_t *job) {
    const ws_sweep_t *sweep = ws_job_sweep(job);
    ws_queued_job_t *queued = ws_alloc(1, sizeof *queued);
    queued->job = job;
    queued->first_broadcast_id = queue->next_lease_id + (++queue->jobs_added << BROADCAST_ID_BITS);
    queued->points = ws_alloc(ws_sweep_capacity(sweep), sizeof *queued->points);
    queued->slots =
        ws_alloc(WS_MIN(sweep->max_workers, (uint64_t)WS_MAX_WORKERS), sizeof(ws_queue_worker_t *));
    ws_queued_job_recount_blocks(queued);
    queue->jobs = ws_grow(queue->jobs, queue->job_count, sizeof(ws_queued_job_t *));
    queue->jobs[queue->job_count++] = queued;
    list_models(queued, sweep);
    for (size_t i = 0; i < queue->worker_count; i++)
        ws_exclusions_check_models(queue, queued, queue->workers[i]);
    share_memory(queue);
    start_lending(queue, queued);
}

// The other jobs of that code are likely to hang too, so they do not get their turns first.
void ws_queued_jobs_note_hang(ws_queue_t *queue, const ws_open_lease_t *lease) {
    if (!ws_open_lease_is_overdue(lease))
        return;
    ws_queued_job_t *hung = lease->next.queued;
    const ws_attachment_t *code = ws_point_code(ws_work_item_point(lease->next));
    hung->has_hung = true;
    for (size_t i = 0; code && i < queue->job_count; i++) {
        ws_queued_job_t *other = queue->jobs[i];
        if (!ws_sweep_runs_code(ws_job_sweep(other->job), code))
            continue;
        other->has_hung = true;
        other->service_us = fmax(other->service_us, hung->service_us);
    }
}

bool ws_queued_job_may_lend(const ws_queued_job_t *queued) {
    return !queued->is_paused && ws_job_is_loaded(queued->job);
}

static size_t index_of(const ws_queue_t *queue, const ws_job_t *job) {
    size_t index = 0;
    while (queue->jobs[index]->job != job)
        index++;
    return index;
}

ws_queued_job_t *ws_queued_job_find(const ws_queue_t *queue, const ws_job_t *job) {
    return queue->jobs[index_of(queue, job)];
}

// Afterwards nothing in the queue refers to the job's work items.
static void recall_and_detach(ws_queue_t *queue, const ws_queued_job_t *queued) {
    for (size_t i = 0; i < queue->worker_count; i++) {
        ws_queue_worker_t *worker = queue->workers[i];
        ws_open_leases_recall(queue, worker, queued);
        if (worker->region_job == queued)
            worker->region_job = NULL;
        if (worker->latest.queued == queued) {
            ws_queue_worker_save_work(worker);
            worker->latest.queued = NULL;
        }
    }
    ws_reruns_drop(queue, queued);
    ws_disputes_detach(queue, queued);
}

void ws_queue_set_paused(ws_queue_t *queue, const ws_job_t *job, bool is_paused) {
    ws_queued_job_t *queued = ws_queued_job_find(queue, job);
    queued->is_paused = is_paused;
    if (is_paused)
        recall_and_detach(queue, queued);
    else
        start_lending(queue, queued);
}

void ws_queue_remove(ws_queue_t *queue, const ws_job_t *job) {
    const size_t index = index_of(queue, job);
    ws_queued_job_t *queued = queue->jobs[index];
    recall_and_detach(queue, queued);
    for (size_t i = 0; i < queued->taken_slots; i++)
        queued->slots[i]->slot_count--;
    queue->jobs[index] = queue->jobs[--queue->job_count];
    ws_exclusions_drop(queued, NULL);
    free(queued->exclusions);
    free(queued->models);
    free(queued->slots);
    free(queued->points);
    free(queued);
    share_memory(queue);
}

void ws_queue_save_progress(const ws_queue_t *queue) {
    ws_queue_save_work(queue);
    for (size_t i = 0; i < queue->job_count; i++) {
        ws_job_save_progress(queue->jobs[i]->job, false);
        ws_open_replicas_save_due(ws_job_open_replicas(queue->jobs[i]->job), queue->clock_ms);
    }
}

// Returns whether the verdict could discard blocks of the job.
static bool is_affected(const ws_job_t *job, const ws_dispute_t *dispute) {
    const ws_attachment_t *code = ws_point_code(dispute->point);
    return !code || ws_sweep_runs_code(ws_job_sweep(job), code);
}

bool ws_queue_has_finished(const ws_queue_t *queue, const ws_job_t *job) {
    for (size_t i = 0; i < queue->dispute_count; i++)
        if (is_affected(job, &queue->disputes[i]))
            return false;
    return ws_job_open_count(job) == 0 && ws_job_is_saved(job);
}

// Returns how many of the blocks that were received are part of the prefix.
static uint64_t folded_blocks(const ws_queued_job_t *queued, size_t position) {
    const ws_point_history_t *history = &queued->points[position];
    const ws_plan_t plan = ws_job_sweep(queued->job)->points[position].point->plan;
    return WS_MIN((prefix_blocks(queued, position) - history->stored_blocks) *
                      WS_MAX(plan.windows * plan.shards, 1),
                  history->fresh_blocks);
}

static uint64_t kept_blocks(const ws_queued_job_t *queued, size_t position) {
    const ws_stop_reason_t reason = ws_fold_reason(ws_job_fold(queued->job, position));
    if (reason == WS_SKIPPED || reason == WS_FAILED)
        return 0;
    // Nothing of a coupled point is dropped, since checkpoints keep the replicas under way.
    return ws_job_sweep(queued->job)->points[position].point->shape.replicas > 0
               ? queued->points[position].fresh_blocks
               : folded_blocks(queued, position);
}

void ws_queued_job_recount_blocks(ws_queued_job_t *queued) {
    if (queued->generation == ws_job_generation(queued->job))
        return;
    for (size_t i = 0; i < ws_job_sweep(queued->job)->point_count; i++) {
        ws_point_history_t *history = &queued->points[i];
        if (queued->generation == 0 || history->stored_blocks > prefix_blocks(queued, i))
            history->stored_blocks = prefix_blocks(queued, i);
        const uint64_t kept = WS_MIN(kept_blocks(queued, i), folded_blocks(queued, i));
        queued->usage.discarded_blocks += history->fresh_blocks - kept;
        history->fresh_blocks = kept;
    }
    queued->generation = ws_job_generation(queued->job);
}

void ws_queued_jobs_discard(ws_queue_t *queue, const ws_dispute_t *dispute, const char *machine) {
    for (size_t i = 0; i < queue->job_count; i++)
        if (is_affected(queue->jobs[i]->job, dispute)) {
            recall_and_detach(queue, queue->jobs[i]);
            ws_job_save_progress(queue->jobs[i]->job, true);
        }
    queue->actions.discard(queue->actions.context, machine, dispute->point, dispute->item.block);
    for (size_t i = 0; i < queue->job_count; i++)
        if (is_affected(queue->jobs[i]->job, dispute)) {
            ws_job_reload(queue->jobs[i]->job);
            ws_queued_job_recount_blocks(queue->jobs[i]);
        }
}

ws_block_usage_t ws_queue_block_usage(const ws_queue_t *queue, const ws_job_t *job) {
    ws_queued_job_t *queued = ws_queued_job_find(queue, job);
    ws_queued_job_recount_blocks(queued);
    ws_block_usage_t usage = queued->usage;
    uint64_t computed_blocks = 0;
    double kept_us = 0;
    for (size_t i = 0; i < ws_job_sweep(job)->point_count; i++) {
        const ws_point_history_t *history = &queued->points[i];
        const uint64_t kept = kept_blocks(queued, i);
        computed_blocks += history->cost.blocks;
        usage.kept_blocks += kept;
        usage.dropped_blocks += history->fresh_blocks - kept;
        if (kept > 0)
            kept_us += history->cost.work_us * (double)kept / (double)history->cost.blocks;
    }
    usage.repeated_blocks = computed_blocks - usage.kept_blocks - usage.dropped_blocks -
                            usage.checked_blocks - usage.discarded_blocks;
    // The queue's clock has whole milliseconds, which can put a very short run above 1.
    usage.relative_speed_up = fmin(1, kept_us / fmax(1, ws_ledger_capacity_us(queue->ledger)));
    return usage;
}

ws_cost_t ws_queue_point_cost(const ws_queue_t *queue, const ws_job_t *job, size_t position) {
    return ws_queued_job_find(queue, job)->points[position].cost;
}

ws_window_costs_t ws_queue_window_costs(const ws_queue_t *queue, const ws_job_t *job,
                                        size_t position) {
    const ws_queued_job_t *queued = ws_queued_job_find(queue, job);
    const ws_window_timing_t *timing = &queued->points[position].timing;
    ws_window_costs_t costs = {timing->opening_us, timing->is_later_timed ? timing->window_us : 0,
                               0};
    for (size_t i = 0; costs.window_us > 0 && i < queue->worker_count; i++)
        for (size_t j = 0; j < queue->workers[i]->lease_count; j++) {
            const ws_open_lease_t *lease = &queue->workers[i]->leases[j];
            if (lease->next.queued == queued && lease->next.position == position && !lease->rerun)
                costs.under_way_us += lease->unreported_us;
        }
    return costs;
}

ws_coupling_t ws_queue_coupling(const ws_queue_t *queue, const ws_job_t *job) {
    return ws_queued_job_find(queue, job)->coupling;
}
