#include "coordinator/service/farm_status.h"

#include "common/memory.h"

#include <math.h>

void ws_farm_status_add_workers(ws_farm_status_t *status, const ws_ledger_t *ledger) {
    double work_us = 0, compute_us = 0;
    for (size_t i = 0; i < ws_ledger_count(ledger); i++) {
        work_us += ws_ledger_account(ledger, i)->work_us;
        compute_us += ws_ledger_account(ledger, i)->compute_us;
    }
    work_us = fmax(work_us, 1);
    // Work is credited at the mean cost so far, so a slow start would make every worker look fast.
    const double average_speed = work_us / fmax(compute_us, 1);
    for (size_t i = 0; i < ws_ledger_count(ledger); i++) {
        const ws_account_t *account = ws_ledger_account(ledger, i);
        status->workers = ws_grow(status->workers, status->worker_count, sizeof *status->workers);
        status->workers[status->worker_count++] = (ws_worker_status_t){
            .name = ws_strdup(account->machine.text),
            .state = account->state,
            .threads = account->threads,
            .blocks = account->blocks,
            .speed = account->work_us / fmax(account->compute_us, 1) / average_speed,
            .present_s = (double)account->present_ms / 1000,
            .share = account->work_us / work_us};
    }
}

void ws_farm_status_add_exclusions(ws_farm_status_t *status, const ws_queue_t *queue,
                                   const ws_job_t *job, uint64_t sweep_id) {
    size_t count = 0;
    const ws_exclusion_t *exclusions = ws_queue_exclusions(queue, job, &count);
    const size_t first = status->exclusion_count;
    for (size_t i = 0; i < count; i++) {
        size_t entry = first;
        while (entry < status->exclusion_count &&
               !streq(status->exclusions[entry].reason, exclusions[i].why))
            entry++;
        if (entry == status->exclusion_count) {
            status->exclusions = ws_grow(status->exclusions, entry, sizeof *status->exclusions);
            status->exclusions[status->exclusion_count++] = (ws_exclusion_status_t){
                .sweep_id = sweep_id, .reason = ws_strdup(exclusions[i].why)};
        }
        ws_text_list_t *workers = &status->exclusions[entry].workers;
        workers->items = ws_grow(workers->items, workers->count, sizeof *workers->items);
        workers->items[workers->count++] = ws_strdup(exclusions[i].account->machine.text);
    }
}
