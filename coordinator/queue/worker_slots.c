#include "coordinator/queue/worker_slots.h"

#include "coordinator/queue/exclusions.h"
#include "coordinator/queue/leases.h"

// Returns `taken_slots` if the worker holds none.
static size_t slot_of(const ws_queued_job_t *queued, const ws_queue_worker_t *worker) {
    size_t slot = worker->slot_count > 0 ? 0 : queued->taken_slots;
    while (slot < queued->taken_slots && queued->slots[slot] != worker)
        slot++;
    return slot;
}

bool ws_worker_slot_is_held(const ws_queued_job_t *queued, const ws_queue_worker_t *worker) {
    return slot_of(queued, worker) < queued->taken_slots;
}

bool ws_worker_slot_is_available(const ws_queued_job_t *queued, const ws_queue_worker_t *worker) {
    const uint64_t max_workers = ws_job_sweep(queued->job)->max_workers;
    return (max_workers == 0 || queued->taken_slots < max_workers ||
            ws_worker_slot_is_held(queued, worker)) &&
           !ws_is_excluded(queued, worker);
}

void ws_worker_slot_take(ws_queued_job_t *queued, ws_queue_worker_t *worker) {
    if (ws_job_sweep(queued->job)->max_workers == 0 || ws_worker_slot_is_held(queued, worker))
        return;
    queued->slots[queued->taken_slots++] = worker;
    worker->slot_count++;
}

bool ws_worker_slot_release(ws_queued_job_t *queued, ws_queue_worker_t *worker) {
    const size_t slot = slot_of(queued, worker);
    if (slot == queued->taken_slots)
        return false;
    queued->slots[slot] = queued->slots[--queued->taken_slots];
    worker->slot_count--;
    return true;
}

void ws_worker_slots_release(ws_queue_t *queue, ws_queue_worker_t *worker) {
    for (size_t i = 0; i < queue->job_count; i++)
        ws_worker_slot_release(queue->jobs[i], worker);
}

static void hand_over_a_slot(ws_queue_t *queue, ws_queue_worker_t *from, ws_queue_worker_t *to) {
    for (size_t i = 0; i < queue->job_count; i++)
        if (!ws_is_excluded(queue->jobs[i], to) && ws_worker_slot_release(queue->jobs[i], from)) {
            ws_open_leases_recall(queue, from, queue->jobs[i]);
            ws_worker_slot_take(queue->jobs[i], to);
            return;
        }
}

void ws_worker_slots_spread(ws_queue_t *queue) {
    size_t crowded = 0;
    for (size_t i = 0; i < queue->worker_count; i++) {
        ws_queue_worker_t *idle = queue->workers[i];
        if (idle->account->state != WS_WORKING || idle->lease_count > 0 || idle->slot_count > 0)
            continue;
        while (crowded < queue->worker_count && queue->workers[crowded]->slot_count < 2)
            crowded++;
        if (crowded < queue->worker_count)
            hand_over_a_slot(queue, queue->workers[crowded], idle);
    }
}
