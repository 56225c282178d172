#include "common/memory.h"
#include "coordinator/queue/queue_parts.h"

#include <inttypes.h>

enum {
    BLOCKS_PER_CHECK = 100,
    MAX_OPEN_RERUNS = 4096,
    // A check goes to the same machine only when no other has taken it for this long.
    OTHER_MACHINE_WAIT_MS = 1000,
    // Full probation would double a sweep of a few long blocks, so there one agreement will do.
    LONG_BLOCK_US = 1000000,
    // A death says little about any one of a worker's blocks. So the third worker holds the block
    // alone: if it crashes, the block is to blame. One that just vanishes may have been killed
    // from outside, so that has to happen three times.
    DEATHS_BEFORE_TRIAL = 2,
    DEATHS_IN_TRIAL = 3,
};

static ws_worker_result_t result_of(const ws_queue_worker_t *worker, ws_reader_t result) {
    return (ws_worker_result_t){worker->account->worker_id, worker->account->machine,
                                ws_buffer_copy_of(result)};
}

static void ws_reruns_add(ws_queue_t *queue, ws_work_item_t item, ws_worker_result_t first) {
    ws_rerun_t *rerun = ws_alloc(1, sizeof *rerun);
    *rerun = (ws_rerun_t){.item = item, .first = first, .since_ms = queue->clock_ms};
    queue->reruns = ws_grow(queue->reruns, queue->rerun_count, sizeof(ws_rerun_t *));
    queue->reruns[queue->rerun_count++] = rerun;
}

// It stays in the list, without a tenant, until the next sweeping.
static void ws_rerun_close(ws_rerun_t *rerun) {
    ws_buffer_clear(&rerun->first.result);
    rerun->item.queued = NULL;
}

static void remove_closed(ws_queue_t *queue) {
    size_t kept = 0;
    for (size_t i = 0; i < queue->rerun_count; i++)
        if (queue->reruns[i]->item.queued)
            queue->reruns[kept++] = queue->reruns[i];
        else
            free(queue->reruns[i]);
    queue->rerun_count = kept;
}

void ws_reruns_drop(ws_queue_t *queue, const ws_queued_job_t *queued) {
    for (size_t i = 0; i < queue->rerun_count; i++)
        if (queue->reruns[i]->item.queued == queued)
            ws_rerun_close(queue->reruns[i]);
    remove_closed(queue);
}

static bool is_span(ws_work_item_t item) {
    const ws_replica_t *replica = item.piece ? ws_work_item_replica(item) : NULL;
    return replica ? ws_replica_stage(replica) == WS_IN_SPAN
                   : ws_work_item_point(item)->shape.replicas > 0;
}

// The worker with that id, or any on that machine unless it is NULL, is left out. Only a span can
// afford to wait for the end of another.
static bool may_check(const ws_queue_worker_t *worker, ws_work_item_t item, uint64_t worker_id,
                      const ws_machine_t *machine) {
    return ws_queue_worker_is_prompt(worker) && worker->account->worker_id != worker_id &&
           !(machine && streq(worker->account->machine.text, machine->text)) &&
           ws_worker_slot_is_available(item.queued, worker) &&
           (worker->long_count < worker->account->threads || is_span(item));
}

static bool has_checker(const ws_queue_t *queue, ws_work_item_t item, uint64_t worker_id,
                        const ws_machine_t *machine) {
    for (size_t i = 0; i < queue->worker_count; i++)
        if (may_check(queue->workers[i], item, worker_id, machine))
            return true;
    return false;
}

// An agreement on a span is one on each of its blocks.
static unsigned less_blocks_of(ws_work_item_t item, unsigned owed) {
    const uint64_t blocks = ws_work_item_blocks(item);
    return owed > blocks ? owed - (unsigned)blocks : 0;
}

static bool owes_a_check(const ws_queue_t *queue, const ws_queue_worker_t *worker) {
    unsigned owed = worker->account->owed_checks;
    for (size_t i = 0; owed > 0 && i < queue->rerun_count; i++)
        if (queue->reruns[i]->first.result.bytes &&
            queue->reruns[i]->first.worker_id == worker->account->worker_id)
            owed = less_blocks_of(queue->reruns[i]->item, owed);
    return owed > (worker->block_us > LONG_BLOCK_US ? WS_PROBATION_CHECKS - 1 : 0);
}

bool ws_spot_check_is_due(const ws_queue_t *queue, const ws_queue_worker_t *worker,
                          ws_work_item_t item) {
    return owes_a_check(queue, worker) &&
           has_checker(queue, item, worker->account->worker_id, NULL);
}

void ws_spot_checks_sample(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first,
                           uint64_t count, ws_reader_t result, bool is_suspect) {
    // Probation spares a span of several windows; the member's next one is a single window.
    const bool is_brief =
        !first.piece || ws_work_item_blocks(first) <= ws_work_item_point(first)->plan.shards;
    const uint64_t chosen =
        is_suspect || (is_brief && owes_a_check(queue, worker))
            ? 0
            : ws_xoshiro_next(&queue->random) % WS_MAX(count, (uint64_t)BLOCKS_PER_CHECK);
    const ws_work_item_t item = {first.queued, first.position, first.block + chosen, first.piece};
    const size_t bytes = result.left / count;
    if (chosen < count && has_checker(queue, item, worker->account->worker_id, NULL) &&
        queue->rerun_count < MAX_OPEN_RERUNS && ws_work_item_withhold(item))
        ws_reruns_add(queue, item,
                      result_of(worker, (ws_reader_t){result.bytes + chosen * bytes, bytes}));
}

void ws_crash_trials_note_death(ws_queue_t *queue, const ws_queue_worker_t *dead,
                                const ws_open_lease_t *lease, ws_leave_reason_t reason) {
    if (lease->rerun && !lease->rerun->first.result.bytes &&
        (reason == WS_CRASHED || ++lease->rerun->deaths == DEATHS_IN_TRIAL)) {
        ws_error_t why;
        ws_error_set(&why, NULL,
                     "%s killed three workers, the last on %s; 'wavesweep replay DB "
                     "--point %zu --block %" PRIu64 "' runs it for a debugger",
                     ws_work_item_name(lease->next).text, dead->account->machine.text,
                     lease->next.position + 1, lease->next.block);
        ws_work_item_fail(lease->next, why.text);
        queue->advances++;
    }
    for (ws_work_item_t item = lease->next; !lease->rerun && item.block < lease->end_block;
         item.block++) {
        queue->advances += ws_work_item_count_death(item);
        if (ws_work_item_deaths(item) >= DEATHS_BEFORE_TRIAL && ws_work_item_withhold(item))
            ws_reruns_add(queue, item, (ws_worker_result_t){.machine = dead->account->machine});
    }
}

static void ws_rerun_accept(ws_rerun_t *rerun, ws_reader_t result) {
    ws_work_item_release(rerun->item);
    ws_work_item_accept(rerun->item, 1, result);
    ws_rerun_close(rerun);
}

void ws_rerun_finish(ws_queue_t *queue, ws_queue_worker_t *worker, ws_rerun_t *rerun,
                     ws_reader_t result) {
    const ws_work_item_t item = rerun->item;
    if (!rerun->first.result.bytes) {
        ws_rerun_accept(rerun, result);
        return;
    }
    item.queued->usage.checked_blocks += ws_work_item_blocks(item);
    if (!ws_reader_equal(ws_reader_of(&rerun->first.result), result)) {
        ws_disputes_open(queue, item, rerun->first, result_of(worker, result));
        rerun->first.result = (ws_buffer_t){0};
        ws_rerun_close(rerun);
        return;
    }
    // An agreement speaks for both.
    ws_account_t *const accounts[] = {ws_ledger_find(queue->ledger, rerun->first.worker_id),
                                      worker->account};
    for (size_t i = 0; i < WS_COUNT_OF(accounts); i++)
        if (accounts[i])
            accounts[i]->owed_checks = less_blocks_of(item, accounts[i]->owed_checks);
    ws_rerun_accept(rerun, result);
}

// Two workers on one faulty machine might agree, so another machine is preferred.
static void ws_spot_check_lend(ws_queue_t *queue, ws_rerun_t *rerun) {
    const ws_work_item_t item = rerun->item;
    const ws_worker_result_t *first = &rerun->first;
    const ws_machine_t *avoided =
        has_checker(queue, item, first->worker_id, &first->machine) ? &first->machine : NULL;
    if (!avoided && !has_checker(queue, item, first->worker_id, NULL)) {
        ws_rerun_accept(rerun, ws_reader_of(&first->result));
        return;
    }
    if (queue->clock_ms - rerun->since_ms >= OTHER_MACHINE_WAIT_MS)
        avoided = NULL;
    for (size_t i = 0; i < queue->worker_count; i++)
        if (ws_queue_worker_has_room(queue, queue->workers[i], WS_LEASES_PER_THREAD) &&
            may_check(queue->workers[i], item, first->worker_id, avoided)) {
            ws_lend(queue, queue->workers[i], rerun->item, 1, rerun);
            return;
        }
    for (size_t i = 0; is_span(item) && i < queue->worker_count; i++)
        if (may_check(queue->workers[i], item, first->worker_id, avoided)) {
            ws_sharding_make_room(queue, queue->workers[i]);
            return;
        }
}

static bool may_run_trial(const ws_queue_worker_t *worker, const ws_rerun_t *trial,
                          const ws_machine_t *avoided) {
    return worker->account->state == WS_WORKING &&
           ws_worker_slot_is_available(trial->item.queued, worker) &&
           !(avoided && streq(worker->account->machine.text, avoided->text));
}

// The machine of the last death may be what is faulty, so another judges if there is one.
static const ws_machine_t *machine_to_avoid(const ws_queue_t *queue, const ws_rerun_t *trial) {
    for (size_t i = 0; i < queue->worker_count; i++)
        if (may_run_trial(queue->workers[i], trial, &trial->first.machine))
            return &trial->first.machine;
    return NULL;
}

// The juror must have been heard just now, since one that is dead already would condemn the block.
static void ws_crash_trial_lend(ws_queue_t *queue, ws_rerun_t *trial) {
    const ws_machine_t *avoided = machine_to_avoid(queue, trial);
    for (size_t i = 0; i < queue->worker_count; i++) {
        ws_queue_worker_t *worker = queue->workers[i];
        if (may_run_trial(worker, trial, avoided) &&
            (!queue->trial_worker || !may_run_trial(queue->trial_worker, trial, avoided) ||
             (worker->lease_count == 0 && worker->is_just_heard)))
            queue->trial_worker = worker;
    }
    ws_queue_worker_t *trial_worker = queue->trial_worker;
    if (trial_worker && may_run_trial(trial_worker, trial, avoided) &&
        trial_worker->lease_count == 0 && trial_worker->is_just_heard)
        ws_lend(queue, trial_worker, trial->item, 1, trial);
}

void ws_reruns_lend(ws_queue_t *queue) {
    ws_rerun_t *trial = NULL; // the one under way, or else the next
    for (size_t i = 0; i < queue->rerun_count; i++) {
        ws_rerun_t *rerun = queue->reruns[i];
        if (!rerun->item.queued)
            continue;
        if (!rerun->holder && !ws_work_item_is_withheld(rerun->item))
            ws_rerun_close(rerun);
        else if (rerun->first.result.bytes && !rerun->holder)
            ws_spot_check_lend(queue, rerun);
        else if (!rerun->first.result.bytes &&
                 (!trial || rerun->holder ||
                  (!trial->holder && rerun->item.block < trial->item.block)))
            trial = rerun;
    }
    if (!trial)
        queue->trial_worker = NULL;
    else if (!trial->holder)
        ws_crash_trial_lend(queue, trial);
    remove_closed(queue);
}
