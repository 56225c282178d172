#include "coordinator/queue/workers.h"

#include "common/memory.h"
#include "coordinator/queue/crash_trials.h"
#include "coordinator/queue/exclusions.h"
#include "coordinator/queue/leases.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/worker_slots.h"

#include <math.h>

// After this much silence, which is two missed heartbeats, a worker keeps its leases but gets no
// more. After WS_SILENCE_MS it is given up.
enum { NO_NEW_LEASE_AFTER_MS = 5 * WS_HEARTBEAT_MS / 2 };

void ws_queue_worker_note_alive(const ws_queue_t *queue, ws_queue_worker_t *worker) {
    worker->heard_ms = queue->clock_ms;
    worker->is_just_heard = true;
    if (worker->account->state == WS_SILENT)
        worker->account->state = WS_WORKING;
}

// A worker that is started again has a new id, so an unknown id is judged by its machine.
bool ws_queue_shuts_out(const ws_queue_t *queue, const ws_join_request_t *request) {
    const ws_account_t *account = ws_ledger_find(queue->ledger, request->worker_id);
    return account ? account->state == WS_SHUT_OUT
                   : ws_ledger_has_shut_out(queue->ledger, &request->machine);
}

ws_queue_worker_t *ws_queue_join(ws_queue_t *queue, const ws_join_request_t *request,
                                 void *handle) {
    ws_queue_leave(queue, request->worker_id, WS_LEFT);
    if (queue->worker_count == WS_MAX_WORKERS || ws_queue_shuts_out(queue, request))
        return NULL;
    ws_account_t *account = ws_ledger_find(queue->ledger, request->worker_id);
    if (!account) {
        account = ws_ledger_open(queue->ledger, request->worker_id, &request->machine);
        if (!account)
            return NULL;
        account->owed_checks = request->is_local ? 0 : WS_PROBATION_CHECKS;
    }
    account->threads = request->threads;
    account->state = request->is_resting ? WS_RESTING : WS_WORKING;
    ws_queue_worker_t *worker = ws_alloc(
        1, sizeof *worker + account->threads * WS_LEASES_PER_THREAD * sizeof(ws_open_lease_t));
    *worker = (ws_queue_worker_t){.account = account,
                                  .handle = handle,
                                  .is_local = request->is_local,
                                  .lacking = request->lacking,
                                  .lacking_count = request->lacking_count};
    ws_queue_worker_note_alive(queue, worker);
    queue->workers[queue->worker_count++] = worker;
    for (size_t i = 0; i < queue->job_count; i++)
        ws_exclusions_check_models(queue, queue->jobs[i], worker);
    return worker;
}

static void take_back_all(ws_queue_t *queue, ws_queue_worker_t *worker) {
    while (worker->lease_count > 0)
        ws_open_lease_close(worker, &worker->leases[worker->lease_count - 1]);
    worker->broadcast_id = 0;
    ws_worker_slots_release(queue, worker);
    if (queue->trial_worker == worker)
        queue->trial_worker = NULL;
}

void ws_queue_worker_remove(ws_queue_t *queue, size_t index, ws_leave_reason_t reason) {
    ws_queue_worker_t *worker = queue->workers[index];
    for (size_t i = 0; (reason == WS_DIED || reason == WS_CRASHED) && i < worker->lease_count; i++)
        ws_crash_trials_note_death(queue, worker, &worker->leases[i], reason);
    take_back_all(queue, worker);
    for (size_t i = 0; i < queue->job_count; i++)
        ws_exclusions_drop(queue->jobs[i], worker);
    ws_queue_worker_save_work(worker);
    worker->account->state = WS_ABSENT;
    queue->workers[index] = queue->workers[--queue->worker_count];
    queue->actions.forget(queue->actions.context, worker->handle, reason);
    free(worker);
}

void ws_queue_leave(ws_queue_t *queue, uint64_t worker_id, ws_leave_reason_t reason) {
    for (size_t i = queue->worker_count; i-- > 0;)
        if (queue->workers[i]->account->worker_id == worker_id)
            ws_queue_worker_remove(queue, i, reason);
}

void ws_queue_heartbeat(ws_queue_t *queue, ws_queue_worker_t *worker, bool is_resting,
                        const void *lease_ids, size_t count) {
    ws_queue_worker_note_alive(queue, worker);
    worker->account->state = is_resting ? WS_RESTING : WS_WORKING;
    if (is_resting)
        take_back_all(queue, worker);
    for (size_t i = 0; i < worker->lease_count; i++)
        worker->leases[i].missed_heartbeats += worker->leases[i].confirmed_ms <= queue->clock_ms;
    for (size_t i = 0; i < count; i++) {
        uint64_t lease_id = 0;
        memcpy(&lease_id, (const char *)lease_ids + i * sizeof lease_id, sizeof lease_id);
        ws_open_lease_confirm(queue, worker, lease_id);
    }
}

void ws_queue_worker_save_work(ws_queue_worker_t *worker) {
    const ws_account_t *account = worker->account;
    if (worker->unsaved_work.blocks > 0)
        ws_job_save_work(worker->latest.queued->job,
                         &(ws_job_work_t){.worker_id = account->worker_id,
                                          .machine = account->machine.text,
                                          .threads = account->threads,
                                          .blocks = worker->unsaved_work.blocks,
                                          .compute_us = worker->unsaved_work.compute_us,
                                          .work_us = worker->unsaved_work.work_us});
    worker->unsaved_work = (ws_cost_t){0};
}

void ws_queue_save_work(const ws_queue_t *queue) {
    for (size_t i = 0; i < queue->worker_count; i++)
        ws_queue_worker_save_work(queue->workers[i]);
}

static void note_contribution(ws_queue_worker_t *worker, ws_work_item_t first) {
    if (worker->latest.queued == first.queued && worker->latest.position == first.position &&
        worker->latest.block <= first.block)
        return;
    ws_job_credit(first.queued->job, first.position, worker->account->machine.text, first.block);
    worker->latest = first;
}

double ws_queue_worker_credit(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease,
                              ws_work_item_t first, uint64_t blocks, uint64_t compute_us) {
    // A wrongly reported time could rob the job of its share of the farm.
    const double longest_us =
        1000 * (double)(queue->clock_ms - lease->lent_ms + WS_LONGEST_TICK_MS);
    const double believed_us = fmax(1, fmin((double)compute_us, longest_us));
    if (worker->latest.queued != first.queued)
        ws_queue_worker_save_work(worker);
    worker->unsaved_work.blocks += blocks;
    worker->unsaved_work.compute_us += believed_us;
    worker->unsaved_work.work_us +=
        ws_account_credit(worker->account, &ws_work_item_history(first)->cost, blocks, believed_us);
    first.queued->service_us += believed_us - lease->unreported_us;
    lease->unreported_us = 0;
    if (ws_open_replicas_count(ws_job_open_replicas(first.queued->job)) > 0)
        first.queued->coupling.busy_us += believed_us;
    worker->is_lagging = false;
    worker->latest_ms = queue->clock_ms;
    if (lease->is_region) {
        worker->region_job = first.queued;
        worker->region_ms = queue->clock_ms;
    }
    ws_exclusions_drop(first.queued, worker);
    worker->block_us = believed_us / (double)(first.piece ? 1 : blocks);
    note_contribution(worker, first);
    queue->advances++;
    return believed_us;
}

void ws_queue_workers_update(ws_queue_t *queue, int64_t busy_ms) {
    for (size_t i = 0; i < queue->job_count; i++)
        queue->jobs[i]->is_overdue = false;
    queue->summed_speed = 0;
    queue->unconfirmed_bytes = 0;
    for (size_t i = queue->worker_count; i-- > 0;) {
        ws_queue_worker_t *worker = queue->workers[i];
        ws_account_t *account = worker->account;
        const int64_t silence_ms = queue->clock_ms - worker->heard_ms;
        if (silence_ms > WS_SILENCE_MS) {
            ws_queue_worker_remove(queue, i, WS_FELL_SILENT);
            continue;
        }
        if (account->state == WS_WORKING && silence_ms > NO_NEW_LEASE_AFTER_MS)
            account->state = WS_SILENT;
        // A worker that has never had a lease has only just joined, so this time does not count.
        if (account->state == WS_WORKING && (account->blocks > 0 || worker->lease_count > 0))
            account->present_ms += busy_ms;
        if (account->state == WS_WORKING)
            ws_open_leases_charge(queue, worker, busy_ms);
        ws_open_leases_recall_stale(queue, worker);
        if (account->state != WS_WORKING)
            continue;
        queue->summed_speed += (double)account->threads / account->slowness;
        for (size_t j = 0; j < worker->lease_count; j++)
            queue->unconfirmed_bytes += worker->leases[j].unconfirmed_bytes;
    }
}
