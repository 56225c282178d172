#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"
#include "seedtable/table.h"

#include <math.h>

enum {
    // A longer gap between ticks means that the coordinator was stopped, not that workers were.
    LONGEST_TICK_MS = 1000,
    // After two missed heartbeats a worker keeps its leases, but gets no more.
    DOUBT_MS = 5 * WS_HEARTBEAT_MS / 2,
    // A lease is far overdue when it has taken twice its time, and this much more.
    LAG_MS = 1000,
    // One heartbeat may cross a lease or a result on the way. More mean that it was lost.
    MISSES_OF_A_LOST_LEASE = 2,
};

ws_queue_t *ws_queue_new(uint64_t seed, ws_queue_actions_t actions) {
    ws_queue_t *queue = ws_alloc(1, sizeof *queue);
    queue->actions = actions;
    queue->random = ws_seed_entry(seed, 0);
    queue->next_lease_id = ws_xoshiro_next(&queue->random);
    queue->ledger = ws_ledger_new(2 * (size_t)WS_MAX_WORKERS);
    queue->memory_bytes = SIZE_MAX;
    return queue;
}

// Blocks of it that are not done become free again.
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
    worker->broadcast_id = 0; // its loss may be why the lease was lost
    ws_open_lease_close(worker, lease);
}

void ws_open_leases_recall(ws_queue_t *queue, ws_queue_worker_t *worker,
                           const ws_queued_job_t *queued) {
    for (size_t i = worker->lease_count; i-- > 0;)
        if (!queued || worker->leases[i].next.queued == queued)
            ws_open_lease_recall(queue, worker, &worker->leases[i]);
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

static void take_back_all(ws_queue_t *queue, ws_queue_worker_t *worker) {
    while (worker->lease_count > 0)
        ws_open_lease_close(worker, &worker->leases[worker->lease_count - 1]);
    worker->broadcast_id = 0;
    ws_worker_slots_release(queue, worker);
    if (queue->trial_worker == worker)
        queue->trial_worker = NULL;
}

static void remove_worker(ws_queue_t *queue, size_t index, ws_leave_reason_t reason) {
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

void ws_queue_destroy(ws_queue_t *queue) {
    if (!queue)
        return;
    while (queue->worker_count > 0)
        remove_worker(queue, 0, WS_LEFT);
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

void ws_queue_leave(ws_queue_t *queue, uint64_t worker_id, ws_leave_reason_t reason) {
    for (size_t i = queue->worker_count; i-- > 0;)
        if (queue->workers[i]->account->worker_id == worker_id)
            remove_worker(queue, i, reason);
}

// A worker that is started again has a new id, so a stranger is judged by its machine.
bool ws_queue_shuts_out(const ws_queue_t *queue, const ws_join_request_t *request) {
    const ws_account_t *account = ws_ledger_find(queue->ledger, request->worker_id);
    return account ? account->state == WS_SHUT_OUT
                   : ws_ledger_has_shut_out(queue->ledger, &request->machine);
}

static void hear(const ws_queue_t *queue, ws_queue_worker_t *worker) {
    worker->heard_ms = queue->clock_ms;
    worker->is_just_heard = true;
    if (worker->account->state == WS_SILENT)
        worker->account->state = WS_WORKING;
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
    *worker =
        (ws_queue_worker_t){.account = account, .handle = handle, .is_local = request->is_local};
    hear(queue, worker);
    queue->workers[queue->worker_count++] = worker;
    return worker;
}

ws_open_lease_t *ws_open_lease_confirm(const ws_queue_t *queue, ws_queue_worker_t *worker,
                                       uint64_t lease_id) {
    hear(queue, worker);
    for (size_t i = 0; i < worker->lease_count; i++)
        if (worker->leases[i].id == lease_id) {
            worker->leases[i].confirmed_ms = queue->clock_ms;
            worker->leases[i].missed_heartbeats = 0;
            worker->leases[i].unconfirmed_bytes = 0;
            return &worker->leases[i];
        }
    return NULL;
}

void ws_queue_heartbeat(ws_queue_t *queue, ws_queue_worker_t *worker, bool is_resting,
                        const void *lease_ids, size_t count) {
    hear(queue, worker);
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

static ws_open_lease_t *owed_lease(const ws_queue_t *queue, ws_queue_worker_t *worker,
                                   uint64_t lease_id, uint64_t block) {
    ws_open_lease_t *lease = ws_open_lease_confirm(queue, worker, lease_id);
    return lease && block >= lease->next.block && block < lease->end_block ? lease : NULL;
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
    // A false time could starve the job of its share.
    const double longest_us = 1000 * (double)(queue->clock_ms - lease->lent_ms + LONGEST_TICK_MS);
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
    ws_exclusions_drop(first.queued, worker);
    worker->block_us = believed_us / (double)(first.piece ? 1 : blocks);
    note_contribution(worker, first);
    queue->advances++;
    return believed_us;
}

void ws_queue_result(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                     uint64_t first_block, const void *tallies, size_t bytes, uint64_t compute_us) {
    ws_open_lease_t *lease = owed_lease(queue, worker, lease_id, first_block);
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
    ws_open_lease_t *lease = owed_lease(queue, worker, lease_id, block);
    if (!lease)
        return;
    ws_work_item_t item = lease->next;
    item.block = block;
    ws_queued_jobs_note_hang(queue, lease);
    ws_work_item_fail(item, why);
    ws_open_lease_close(worker, lease);
}

static bool is_needed(const ws_queue_worker_t *worker, const ws_open_lease_t *lease) {
    if (lease->rerun)
        return ws_work_item_is_withheld(lease->next) &&
               (!lease->rerun->first.result.bytes || ws_queue_worker_is_prompt(worker));
    ws_work_item_t item = lease->next;
    for (item.block = lease->end_block; item.block-- > lease->next.block;)
        if (ws_work_item_holders(item) > 0)
            return true;
    return false;
}

static void recall_stale_leases(ws_queue_t *queue, ws_queue_worker_t *worker) {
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
static void charge_running_leases(ws_queue_t *queue, ws_queue_worker_t *worker, int64_t passed_ms) {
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
        // Its reserve could wait for ever, and is better lent to another thread or job.
        if (worker->lease_count + worker->long_count > WS_LEASES_PER_THREAD * threads &&
            worker->lease_count > threads)
            ws_open_lease_recall(queue, worker, &worker->leases[worker->lease_count - 1]);
    }
}

static void update_workers(ws_queue_t *queue, int64_t busy_ms) {
    for (size_t i = 0; i < queue->job_count; i++)
        queue->jobs[i]->is_overdue = false;
    queue->summed_speed = 0;
    queue->unconfirmed_bytes = 0;
    for (size_t i = queue->worker_count; i-- > 0;) {
        ws_queue_worker_t *worker = queue->workers[i];
        ws_account_t *account = worker->account;
        const int64_t silence_ms = queue->clock_ms - worker->heard_ms;
        if (silence_ms > WS_SILENCE_MS) {
            remove_worker(queue, i, WS_FELL_SILENT);
            continue;
        }
        if (account->state == WS_WORKING && silence_ms > DOUBT_MS)
            account->state = WS_SILENT;
        // Until it has a lease, it was not there for the time that has just passed.
        if (account->state == WS_WORKING && (account->blocks > 0 || worker->lease_count > 0))
            account->present_ms += busy_ms;
        if (account->state == WS_WORKING)
            charge_running_leases(queue, worker, busy_ms);
        recall_stale_leases(queue, worker);
        if (account->state != WS_WORKING)
            continue;
        queue->summed_speed += (double)account->threads / account->slowness;
        for (size_t j = 0; j < worker->lease_count; j++)
            queue->unconfirmed_bytes += worker->leases[j].unconfirmed_bytes;
    }
}

void ws_queue_tick(ws_queue_t *queue, int64_t now_ms) {
    const int64_t passed_ms = WS_MIN(now_ms - queue->last_tick_ms, LONGEST_TICK_MS);
    queue->clock_ms += passed_ms;
    queue->last_tick_ms = now_ms;
    update_workers(queue, queue->job_count > 0 ? passed_ms : 0);
    for (size_t i = 0; i < queue->job_count; i++) {
        ws_queued_job_recount_blocks(queue->jobs[i]);
        ws_exclusions_expire(queue, queue->jobs[i]);
    }
    ws_reruns_lend(queue);
    for (size_t i = 0; i < queue->job_count; i++)
        ws_sharding_count_threads(queue, queue->jobs[i], passed_ms);
    ws_lend_to_all(queue);
    ws_sharding_wrap_up_spans(queue);
    if (queue->clock_ms / 1000 != (queue->clock_ms - passed_ms) / 1000)
        ws_worker_slots_spread(queue);
    for (size_t i = 0; i < queue->worker_count; i++)
        queue->workers[i]->is_just_heard = false;
}
