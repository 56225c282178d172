#include "coordinator/queue/queue.h"

#include "common/memory.h"
#include "coordinator/queue/disputes.h"
#include "coordinator/queue/exclusions.h"
#include "coordinator/queue/leases.h"
#include "coordinator/queue/lending.h"
#include "coordinator/queue/queued_jobs.h"
#include "coordinator/queue/regions/regions.h"
#include "coordinator/queue/reruns.h"
#include "coordinator/queue/sharding.h"
#include "coordinator/queue/spot_checks.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/worker_slots.h"
#include "coordinator/queue/workers.h"
#include "seedtable/table.h"

enum {
    // The ledger also remembers workers that have gone, for their shares and in case they return.
    MAX_ACCOUNTS = 2 * WS_MAX_WORKERS,
    // Moving a worker slot recalls leases, so it is done only this often.
    SLOT_SPREADING_PERIOD_MS = 1000,
};

ws_queue_t *ws_queue_new(uint64_t seed, ws_queue_actions_t actions) {
    ws_queue_t *queue = ws_alloc(1, sizeof *queue);
    queue->actions = actions;
    queue->random = ws_seed_entry(seed, 0);
    queue->next_lease_id = ws_xoshiro_next(&queue->random);
    queue->ledger = ws_ledger_new(MAX_ACCOUNTS);
    queue->memory_bytes = SIZE_MAX;
    return queue;
}

void ws_queue_destroy(ws_queue_t *queue) {
    if (!queue)
        return;
    while (queue->worker_count > 0)
        ws_queue_worker_remove(queue, 0, WS_LEFT);
    while (queue->job_count > 0)
        ws_queue_remove(queue, queue->jobs[0]->job);
    ws_disputes_clear(queue);
    ws_ledger_destroy(queue->ledger);
    free(queue->jobs);
    free(queue->reruns);
    free(queue);
}

const ws_ledger_t *ws_queue_ledger(const ws_queue_t *queue) {
    return queue->ledger;
}

uint64_t ws_queue_advances(const ws_queue_t *queue) {
    return queue->advances;
}

void ws_queue_result(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                     uint64_t first_block, const void *tallies, size_t bytes, uint64_t compute_us) {
    ws_open_lease_t *lease = ws_open_lease_owing(queue, worker, lease_id, first_block);
    if (!lease || lease->next.piece)
        return;
    const ws_work_item_t first = {lease->next.queued, lease->next.position, first_block, 0};
    const uint64_t count = bytes / ws_work_item_tally_bytes(first);
    if (count == 0 || bytes % ws_work_item_tally_bytes(first) != 0 ||
        count > lease->end_block - first_block)
        return;
    ws_queue_worker_credit(queue, worker, lease, first, count, compute_us);
    const ws_reader_t result = {tallies, bytes};
    if (lease->rerun) {
        ws_rerun_finish(queue, worker, lease->rerun, result);
    } else {
        ws_spot_checks_sample(queue, worker, first, count, result, false);
        ws_work_item_accept(first, count, result);
    }
    lease->next.block = first_block + count;
    if (lease->next.block == lease->end_block)
        ws_open_lease_close(worker, lease);
}

void ws_queue_failure(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                      uint64_t block, const char *why) {
    ws_open_lease_t *lease = ws_open_lease_owing(queue, worker, lease_id, block);
    if (!lease)
        return;
    ws_work_item_t item = lease->next;
    item.block = block;
    ws_queued_jobs_note_hang(queue, lease);
    ws_work_item_fail(item, why);
    ws_open_lease_close(worker, lease);
}

void ws_queue_tick(ws_queue_t *queue, int64_t now_ms) {
    const int64_t passed_ms = WS_MIN(now_ms - queue->last_tick_ms, WS_LONGEST_TICK_MS);
    queue->clock_ms += passed_ms;
    queue->last_tick_ms = now_ms;
    ws_queue_workers_update(queue, queue->job_count > 0 ? passed_ms : 0);
    for (size_t i = 0; i < queue->job_count; i++) {
        ws_queued_job_recount_blocks(queue->jobs[i]);
        ws_exclusions_expire(queue, queue->jobs[i]);
    }
    ws_regions_recall_stuck(queue);
    ws_reruns_lend(queue);
    for (size_t i = 0; i < queue->job_count; i++)
        ws_sharding_count_threads(queue, queue->jobs[i], passed_ms);
    ws_lend_to_all(queue);
    ws_sharding_wrap_up_spans(queue);
    if (queue->clock_ms / SLOT_SPREADING_PERIOD_MS !=
        (queue->clock_ms - passed_ms) / SLOT_SPREADING_PERIOD_MS)
        ws_worker_slots_spread(queue);
    for (size_t i = 0; i < queue->worker_count; i++)
        queue->workers[i]->is_just_heard = false;
}
