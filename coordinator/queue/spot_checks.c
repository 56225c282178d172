#include "coordinator/queue/spot_checks.h"

#include "common/memory.h"
#include "coordinator/queue/disputes.h"
#include "coordinator/queue/lending.h"
#include "coordinator/queue/reruns.h"
#include "coordinator/queue/sharding.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/worker_slots.h"
#include "coordinator/queue/workers.h"

enum {
    // One block in so many is checked, at a cost of 1 % of the farm's time. At most one block of a
    // result is chosen, so blocks under 1 ms, whose results hold more, are checked more rarely.
    BLOCKS_PER_CHECK = 100,
    // No further check is opened beyond this, which bounds the results that are kept.
    MAX_OPEN_RERUNS = 4096,
    // A check goes to the first worker's machine only when no other has taken it for this long.
    OTHER_MACHINE_WAIT_MS = 1000,
    // Full probation would double the time of a sweep that has only a few blocks this long. So
    // with such blocks, one that is confirmed is enough.
    LONG_BLOCK_US = 1000000,
};

static ws_worker_result_t result_of(const ws_queue_worker_t *worker, ws_reader_t result) {
    return (ws_worker_result_t){worker->account->worker_id, worker->account->machine,
                                ws_buffer_copy_of(result)};
}

static bool is_span(ws_work_item_t item) {
    const ws_replica_t *replica = item.piece ? ws_work_item_replica(item) : NULL;
    return replica ? ws_replica_stage(replica) == WS_IN_SPAN
                   : ws_work_item_point(item)->shape.replicas > 0;
}

// Neither the worker `worker_id` may check, nor any on `machine` unless that is NULL. A worker
// whose threads all run long leases may check only a span, since a short item would wait too long.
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

// Returns the checks that are still owed after this item's. A span counts as all its blocks.
static unsigned less_blocks_of(ws_work_item_t item, unsigned owed) {
    const uint64_t blocks = ws_work_item_blocks(item);
    return owed > blocks ? owed - (unsigned)blocks : 0;
}

// The checks that are already under way count as done.
static bool owes_a_check(const ws_queue_t *queue, const ws_queue_worker_t *worker) {
    unsigned owed = worker->account->owed_checks;
    for (size_t i = 0; owed > 0 && i < queue->rerun_count; i++)
        if (ws_rerun_is_spot_check(queue->reruns[i]) &&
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
                           uint64_t count, ws_reader_t result, bool is_chosen) {
    // A span of several windows is too costly to check for probation. The worker's next span will
    // be a single window.
    const bool is_brief =
        !first.piece || ws_work_item_blocks(first) <= ws_work_item_point(first)->plan.shards;
    const uint64_t chosen =
        is_chosen || (is_brief && owes_a_check(queue, worker))
            ? 0
            : ws_xoshiro_next(&queue->random) % WS_MAX(count, (uint64_t)BLOCKS_PER_CHECK);
    const ws_work_item_t item = {first.queued, first.position, first.block + chosen, first.piece};
    const size_t bytes = result.left / count;
    if (chosen < count && has_checker(queue, item, worker->account->worker_id, NULL) &&
        queue->rerun_count < MAX_OPEN_RERUNS && ws_work_item_withhold(item))
        ws_reruns_add(queue, item,
                      result_of(worker, (ws_reader_t){result.bytes + chosen * bytes, bytes}));
}

void ws_spot_check_finish(ws_queue_t *queue, ws_queue_worker_t *worker, ws_rerun_t *rerun,
                          ws_reader_t result) {
    const ws_work_item_t item = rerun->item;
    item.queued->usage.checked_blocks += ws_work_item_blocks(item);
    if (!ws_reader_equal(ws_reader_of(&rerun->first.result), result)) {
        ws_disputes_open(queue, item, rerun->first, result_of(worker, result));
        rerun->first.result = (ws_buffer_t){0};
        ws_rerun_close(rerun);
        return;
    }
    // An agreement counts towards the probation of both workers.
    ws_account_t *const accounts[] = {ws_ledger_find(queue->ledger, rerun->first.worker_id),
                                      worker->account};
    for (size_t i = 0; i < WS_COUNT_OF(accounts); i++)
        if (accounts[i])
            accounts[i]->owed_checks = less_blocks_of(item, accounts[i]->owed_checks);
    ws_rerun_accept(rerun, result);
}

// Two workers on one faulty machine might agree, so another machine is preferred. When a check is
// waived, a piece that does not decode is refused by its replica and lent again. So a lone faulty
// worker makes no progress until another joins.
void ws_spot_check_lend(ws_queue_t *queue, ws_rerun_t *rerun) {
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
    // An idle thread goes before a place in reserve, since a whole replica may be waiting.
    for (size_t per_thread = 1; per_thread <= WS_LEASES_PER_THREAD; per_thread++)
        for (size_t i = 0; i < queue->worker_count; i++)
            if (ws_queue_worker_has_room(queue, queue->workers[i], per_thread) &&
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
