#include "coordinator/queue/crash_trials.h"

#include "coordinator/queue/lending.h"
#include "coordinator/queue/reruns.h"
#include "coordinator/queue/work_items.h"
#include "coordinator/queue/worker_slots.h"

#include <inttypes.h>

enum {
    // A death counts against every block that the worker held, so it says little about any one.
    // After one death a block gets a lease of its own (see ws_fold_lend). After this many it goes
    // on trial, to a worker that holds nothing else.
    DEATHS_BEFORE_TRIAL = 2,
    // A worker that reports a crash during the trial proves the block at fault. One that just
    // vanishes may have been killed from outside, so that has to happen this many times.
    DEATHS_IN_TRIAL = 3,
};

void ws_crash_trials_note_death(ws_queue_t *queue, const ws_queue_worker_t *dead,
                                const ws_open_lease_t *lease, ws_leave_reason_t reason) {
    if (lease->rerun && !ws_rerun_is_spot_check(lease->rerun) &&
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

static bool may_run_trial(const ws_queue_worker_t *worker, const ws_rerun_t *trial,
                          const ws_machine_t *avoided) {
    return worker->account->state == WS_WORKING &&
           ws_worker_slot_is_available(trial->item.queued, worker) &&
           !(avoided && streq(worker->account->machine.text, avoided->text));
}

// The machine of the last death may be what is faulty, so the trial goes to another if there is
// one.
static const ws_machine_t *machine_to_avoid(const ws_queue_t *queue, const ws_rerun_t *trial) {
    for (size_t i = 0; i < queue->worker_count; i++)
        if (may_run_trial(queue->workers[i], trial, &trial->first.machine))
            return &trial->first.machine;
    return NULL;
}

// The worker must have been heard from just now. If it were dead already, its death would be
// counted against the block.
void ws_crash_trial_lend(ws_queue_t *queue, ws_rerun_t *trial) {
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
