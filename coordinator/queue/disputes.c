#include "coordinator/queue/disputes.h"

#include "coordinator/queue/exclusions.h"
#include "coordinator/queue/queued_jobs.h"
#include "coordinator/queue/work_items.h"

// When the referee agrees with neither worker, the block is lent again. Two faulty machines can
// explain a few such blocks, but after this many the point fails.
enum { UNDECIDED_DISPUTES_BEFORE_FAILURE = 5 };

static void release_block(ws_work_item_t item) {
    if (item.queued)
        ws_work_item_release(item);
}

static void clear_dispute(ws_dispute_t *dispute) {
    ws_point_destroy(dispute->point);
    ws_buffer_clear(&dispute->broadcast);
    ws_buffer_clear(&dispute->state);
    ws_buffer_clear(&dispute->sides[0].result);
    ws_buffer_clear(&dispute->sides[1].result);
}

static void ask_referee(const ws_queue_t *queue) {
    const ws_dispute_t *dispute = &queue->disputes[0];
    queue->actions.ask_referee(queue->actions.context, dispute->point, dispute->item.block,
                               dispute->item.piece ? &dispute->piece : NULL);
}

static void copy_piece(ws_dispute_t *dispute) {
    ws_buffer_t scratch = {0};
    dispute->piece =
        ws_replica_piece_for(ws_work_item_replica(dispute->item), dispute->item.piece, 0, &scratch);
    dispute->broadcast = ws_buffer_copy_of(dispute->piece.broadcast);
    dispute->state = ws_buffer_copy_of(dispute->piece.state);
    dispute->piece.broadcast = ws_reader_of(&dispute->broadcast);
    dispute->piece.state = ws_reader_of(&dispute->state);
    ws_buffer_clear(&scratch);
}

void ws_disputes_open(ws_queue_t *queue, ws_work_item_t item, ws_worker_result_t first,
                      ws_worker_result_t second) {
    // The point is copied, because the verdict matters even if its job is cancelled.
    ws_dispute_t dispute = {
        .item = item, .point = ws_point_copy(ws_work_item_point(item)), .sides = {first, second}};
    for (size_t side = 0; side < 2; side++) {
        ws_account_t *account = ws_ledger_find(queue->ledger, dispute.sides[side].worker_id);
        if (account)
            account->owed_checks = WS_PROBATION_CHECKS;
    }
    if (queue->dispute_count == WS_MAX_DISPUTES) {
        release_block(item);
        clear_dispute(&dispute);
        return;
    }
    if (item.piece)
        copy_piece(&dispute);
    queue->disputes[queue->dispute_count++] = dispute;
    if (queue->dispute_count == 1)
        ask_referee(queue);
}

void ws_disputes_detach(ws_queue_t *queue, const ws_queued_job_t *queued) {
    for (size_t i = 0; i < queue->dispute_count; i++)
        if (queue->disputes[i].item.queued == queued)
            queue->disputes[i].item.queued = NULL;
}

void ws_disputes_clear(ws_queue_t *queue) {
    while (queue->dispute_count > 0)
        clear_dispute(&queue->disputes[--queue->dispute_count]);
}

// The other workers on that machine go on probation.
static void shut_out(ws_queue_t *queue, const ws_dispute_t *dispute,
                     const ws_worker_result_t *wrong) {
    ws_queue_leave(queue, wrong->worker_id, WS_WAS_WRONG);
    ws_account_t *account = ws_ledger_find(queue->ledger, wrong->worker_id);
    if (account)
        account->state = WS_SHUT_OUT;
    for (size_t i = 0; i < queue->worker_count; i++)
        if (streq(queue->workers[i]->account->machine.text, wrong->machine.text))
            queue->workers[i]->account->owed_checks = WS_PROBATION_CHECKS;
    ws_queued_jobs_discard(queue, dispute, wrong->machine.text);
}

// With users' code, another version of a library is likelier than a faulty machine. So the worker
// is only excluded from this job.
static void exclude(ws_queue_t *queue, const ws_dispute_t *dispute,
                    const ws_worker_result_t *wrong) {
    for (size_t i = 0; i < queue->worker_count; i++)
        if (queue->workers[i]->account->worker_id == wrong->worker_id && dispute->item.queued)
            ws_exclusions_add(
                queue, dispute->item.queued, queue->workers[i],
                "it computed a block differently from the others; compare the versions of "
                "the libraries that the code uses",
                INT64_MAX);
    ws_queued_jobs_discard(queue, dispute, wrong->machine.text);
}

// A local worker has the referee's machine and libraries. If it differs, the code is not
// reproducible.
static bool is_local(const ws_queue_t *queue, const ws_worker_result_t *side) {
    for (size_t i = 0; i < queue->worker_count; i++)
        if (queue->workers[i]->account->worker_id == side->worker_id)
            return queue->workers[i]->is_local;
    return false;
}

// No worker can be blamed, so the item is lent again unless its point fails.
static void note_undecided(const ws_dispute_t *dispute) {
    const ws_work_item_t item = dispute->item;
    if (item.queued && ws_point_code(dispute->point)) {
        ws_error_t why;
        ws_error_set(&why, NULL,
                     "your code is not reproducible: %s comes out in several ways. Take all random "
                     "numbers from the block, and keep nothing between calls",
                     ws_work_item_name(item).text);
        ws_work_item_fail(item, why.text);
    } else if (item.queued && ++ws_work_item_history(item)->undecided_disputes >=
                                  UNDECIDED_DISPUTES_BEFORE_FAILURE) {
        ws_error_t why;
        ws_error_set(&why, NULL,
                     "%s comes out differently on %s, on %s and on the coordinator; "
                     "the model is not reproducible, or several machines are faulty",
                     ws_work_item_name(item).text, dispute->sides[0].machine.text,
                     dispute->sides[1].machine.text);
        ws_work_item_fail(item, why.text);
    }
    release_block(item);
}

static bool involves(const ws_dispute_t *dispute, const ws_worker_result_t *wrong) {
    return wrong && (dispute->sides[0].worker_id == wrong->worker_id ||
                     dispute->sides[1].worker_id == wrong->worker_id);
}

void ws_queue_verdict(ws_queue_t *queue, ws_reader_t result) {
    ws_dispute_t dispute = queue->disputes[0];
    const ws_worker_result_t *wrong = NULL;
    for (size_t side = 0; result.left > 0 && side < 2; side++)
        if (ws_reader_equal(ws_reader_of(&dispute.sides[side].result), result))
            wrong = &dispute.sides[1 - side];
    if (wrong && ws_point_code(dispute.point) && is_local(queue, wrong))
        wrong = NULL;
    if (wrong && ws_point_code(dispute.point))
        exclude(queue, &dispute, wrong);
    else if (wrong)
        shut_out(queue, &dispute, wrong);
    else
        note_undecided(&dispute);

    size_t kept = 0;
    for (size_t i = 1; i < queue->dispute_count; i++)
        if (involves(&queue->disputes[i], wrong))
            clear_dispute(&queue->disputes[i]);
        else
            queue->disputes[kept++] = queue->disputes[i];
    queue->dispute_count = kept;
    clear_dispute(&dispute);
    if (kept > 0)
        ask_referee(queue);
}
