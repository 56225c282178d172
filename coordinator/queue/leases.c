#include "coordinator/queue/leases.h"

#include "common/memory.h"
#include "coordinator/queue/reruns.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/workers.h"

enum {
    // A worker lags, and gets no spot checks, when twice the time planned for a lease has passed
    // and this much more. Unlike with an overdue lease, the wait in reserve counts.
    LAG_MS = 1000,
    // A lease is given up when this many heartbeats do not list it. One alone may have crossed the
    // lease or its result on the way.
    MISSES_OF_A_LOST_LEASE = 2,
};

ws_open_lease_t *ws_open_lease_confirm(const ws_queue_t *queue, ws_queue_worker_t *worker,
                                       uint64_t lease_id) {
    ws_queue_worker_note_alive(queue, worker);
    for (size_t i = 0; i < worker->lease_count; i++)
        if (worker->leases[i].id == lease_id) {
            worker->leases[i].confirmed_ms = queue->clock_ms;
            worker->leases[i].missed_heartbeats = 0;
            worker->leases[i].unconfirmed_bytes = 0;
            return &worker->leases[i];
        }
    return NULL;
}

ws_open_lease_t *ws_open_lease_owing(const ws_queue_t *queue, ws_queue_worker_t *worker,
                                     uint64_t lease_id, uint64_t block) {
    ws_open_lease_t *lease = ws_open_lease_confirm(queue, worker, lease_id);
    return lease && block >= lease->next.block && block < lease->end_block ? lease : NULL;
}

void ws_open_lease_close(ws_queue_worker_t *worker, ws_open_lease_t *lease) {
    ws_work_item_t first = lease->next;
    first.block = lease->first_block;
    if (lease->rerun)
        lease->rerun->holder = NULL;
    else
        ws_work_item_take_back(first, lease->end_block - first.block);
    ws_buffer_clear(&lease->arrived);
    worker->long_count -= lease->is_long;
    lease->next.queued->service_us -= lease->expected_us;
    const ws_open_lease_t *last = &worker->leases[--worker->lease_count];
    memmove(lease, lease + 1, (size_t)(last - lease) * sizeof *lease);
}

void ws_open_lease_recall(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease) {
    queue->actions.recall(queue->actions.context, worker->handle, lease->id);
    // The lease may have been lost because its broadcast was, so that is sent again.
    worker->broadcast_id = 0;
    ws_open_lease_close(worker, lease);
}

void ws_open_leases_recall(ws_queue_t *queue, ws_queue_worker_t *worker,
                           const ws_queued_job_t *queued) {
    for (size_t i = worker->lease_count; i-- > 0;)
        if (!queued || worker->leases[i].next.queued == queued)
            ws_open_lease_recall(queue, worker, &worker->leases[i]);
}

static bool is_needed(const ws_queue_worker_t *worker, const ws_open_lease_t *lease) {
    if (lease->rerun)
        return ws_work_item_is_withheld(lease->next) &&
               (!ws_rerun_is_spot_check(lease->rerun) || ws_queue_worker_is_prompt(worker));
    ws_work_item_t item = lease->next;
    for (item.block = lease->end_block; item.block-- > lease->next.block;)
        if (ws_work_item_holders(item) > 0)
            return true;
    return false;
}

void ws_open_leases_recall_stale(ws_queue_t *queue, ws_queue_worker_t *worker) {
    for (size_t i = worker->lease_count; i-- > 0;) {
        ws_open_lease_t *lease = &worker->leases[i];
        worker->is_lagging |=
            queue->clock_ms > lease->due_ms + LAG_MS + (lease->due_ms - lease->lent_ms);
        if (is_needed(worker, lease) && lease->missed_heartbeats < MISSES_OF_A_LOST_LEASE &&
            queue->clock_ms - lease->confirmed_ms <= WS_SILENCE_MS)
            continue;
        const ws_fold_t *fold = ws_work_item_fold(lease->next);
        const uint64_t stop = WS_MAX(ws_fold_prefix(fold)->blocks, lease->next.block);
        if (!lease->next.piece && ws_fold_reason(fold) != WS_INCOMPLETE && stop < lease->end_block)
            lease->next.queued->usage.recalled_blocks += lease->end_block - stop;
        ws_open_lease_recall(queue, worker, lease);
    }
}

// A job pays for its threads as the time passes, so that a block which never gives a result costs
// it as much as any other.
void ws_open_leases_charge(ws_queue_t *queue, ws_queue_worker_t *worker, int64_t passed_ms) {
    const size_t threads = worker->account->threads;
    for (size_t i = 0; i < WS_MIN(worker->lease_count, threads); i++) {
        ws_open_lease_t *lease = &worker->leases[i];
        lease->unreported_us += 1000 * (double)passed_ms;
        lease->next.queued->service_us += 1000 * (double)passed_ms;
        if (!ws_open_lease_is_overdue(lease))
            continue;
        lease->next.queued->is_overdue = true;
        if (lease->is_long)
            continue;
        lease->is_long = true;
        worker->long_count++;
        // The lease in reserve could wait for ever, and is better lent to another thread or job.
        if (worker->lease_count + worker->long_count > WS_LEASES_PER_THREAD * threads &&
            worker->lease_count > threads)
            ws_open_lease_recall(queue, worker, &worker->leases[worker->lease_count - 1]);
    }
}
