#include "coordinator/queue/reruns.h"

#include "common/memory.h"
#include "coordinator/queue/crash_trials.h"
#include "coordinator/queue/spot_checks.h"
#include "coordinator/queue/work_items.h"

void ws_reruns_add(ws_queue_t *queue, ws_work_item_t item, ws_worker_result_t first) {
    ws_rerun_t *rerun = ws_alloc(1, sizeof *rerun);
    *rerun = (ws_rerun_t){.item = item, .first = first, .since_ms = queue->clock_ms};
    queue->reruns = ws_grow(queue->reruns, queue->rerun_count, sizeof(ws_rerun_t *));
    queue->reruns[queue->rerun_count++] = rerun;
}

// It stays in the list until remove_closed, since a caller may be walking through the list.
void ws_rerun_close(ws_rerun_t *rerun) {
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

void ws_rerun_accept(ws_rerun_t *rerun, ws_reader_t result) {
    ws_work_item_release(rerun->item);
    ws_work_item_accept(rerun->item, 1, result);
    ws_rerun_close(rerun);
}

void ws_rerun_finish(ws_queue_t *queue, ws_queue_worker_t *worker, ws_rerun_t *rerun,
                     ws_reader_t result) {
    if (ws_rerun_is_spot_check(rerun))
        ws_spot_check_finish(queue, worker, rerun, result);
    else
        ws_rerun_accept(rerun, result);
}

void ws_reruns_lend(ws_queue_t *queue) {
    // Crash trials run one at a time: the one under way, or else that of the lowest block.
    ws_rerun_t *trial = NULL;
    for (size_t i = 0; i < queue->rerun_count; i++) {
        ws_rerun_t *rerun = queue->reruns[i];
        if (!rerun->item.queued)
            continue;
        if (!rerun->holder && !ws_work_item_is_withheld(rerun->item))
            ws_rerun_close(rerun);
        else if (ws_rerun_is_spot_check(rerun) && !rerun->holder)
            ws_spot_check_lend(queue, rerun);
        else if (!ws_rerun_is_spot_check(rerun) &&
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
