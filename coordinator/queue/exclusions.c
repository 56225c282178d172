#include "coordinator/queue/exclusions.h"

#include "common/memory.h"
#include "coordinator/queue/leases.h"
#include "coordinator/queue/queued_jobs.h"
#include "coordinator/queue/worker_slots.h"

// The cause may pass or be mended, so an excluded worker is asked again. Each pause is as long as
// all before it, within these limits.
enum { FIRST_PAUSE_MS = 10000, LONGEST_PAUSE_MS = 300000 };

static ws_exclusion_t *find(const ws_queued_job_t *queued, const ws_queue_worker_t *worker) {
    for (size_t i = 0; i < queued->exclusion_count; i++)
        if (queued->exclusions[i].account == worker->account)
            return &queued->exclusions[i];
    return NULL;
}

bool ws_is_excluded(const ws_queued_job_t *queued, const ws_queue_worker_t *worker) {
    const ws_exclusion_t *exclusion = find(queued, worker);
    return exclusion && exclusion->until_ms > 0;
}

void ws_exclusions_add(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker,
                       const char *why, int64_t until_ms) {
    ws_open_leases_recall(queue, worker, queued);
    ws_worker_slot_release(queued, worker);
    ws_exclusion_t *exclusion = find(queued, worker);
    if (!exclusion) {
        queued->exclusions =
            ws_grow(queued->exclusions, queued->exclusion_count, sizeof *exclusion);
        exclusion = &queued->exclusions[queued->exclusion_count++];
        *exclusion = (ws_exclusion_t){.account = worker->account, .since_ms = queue->clock_ms};
    }
    free(exclusion->why);
    exclusion->why = ws_strdup(why);
    exclusion->until_ms = until_ms;
}

void ws_exclusions_check_models(ws_queue_t *queue, ws_queued_job_t *queued,
                                ws_queue_worker_t *worker) {
    for (size_t i = 0; i < worker->lacking_count; i++)
        for (size_t j = 0; j < queued->model_count; j++)
            if (worker->lacking[i].model == queued->models[j])
                ws_exclusions_add(queue, queued, worker, worker->lacking[i].why, INT64_MAX);
}

void ws_exclusions_expire(const ws_queue_t *queue, const ws_queued_job_t *queued) {
    for (size_t i = 0; i < queued->exclusion_count; i++)
        if (queued->exclusions[i].until_ms <= queue->clock_ms)
            queued->exclusions[i].until_ms = 0;
}

void ws_exclusions_drop(ws_queued_job_t *queued, const ws_queue_worker_t *worker) {
    for (size_t i = queued->exclusion_count; i-- > 0;)
        if (!worker || queued->exclusions[i].account == worker->account) {
            free(queued->exclusions[i].why);
            queued->exclusions[i] = queued->exclusions[--queued->exclusion_count];
        }
}

bool ws_queue_decline(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                      const char *why) {
    const ws_open_lease_t *lease = ws_open_lease_confirm(queue, worker, lease_id);
    if (!lease)
        return false;
    ws_queued_jobs_note_hang(queue, lease);
    const ws_exclusion_t *earlier = find(lease->next.queued, worker);
    const bool is_news = !earlier || !streq(earlier->why, why);
    const int64_t pause_ms =
        WS_MAX(earlier ? queue->clock_ms - earlier->since_ms : 0, (int64_t)FIRST_PAUSE_MS);
    ws_exclusions_add(queue, lease->next.queued, worker, why,
                      queue->clock_ms + WS_MIN(pause_ms, (int64_t)LONGEST_PAUSE_MS));
    return is_news;
}

const ws_exclusion_t *ws_queue_exclusions(const ws_queue_t *queue, const ws_job_t *job,
                                          size_t *count) {
    const ws_queued_job_t *queued = ws_queued_job_find(queue, job);
    *count = queued->exclusion_count;
    return queued->exclusions;
}
