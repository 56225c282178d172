#include "coordinator/queue.h"

#include "common/memory.h"
#include "common/wire.h"

#include <math.h>

enum {
    // Long enough that messages cost nothing, and short enough that losing one costs little.
    LEASE_TARGET_US = 100000,
    // A longer gap between ticks means that the coordinator was stopped, not that workers were.
    LONGEST_TICK_MS = 1000,
};

typedef struct {
    ws_lease_t lease;
    int64_t confirmed_ms;
} held_t;

struct ws_member {
    uint64_t id;
    void *handle;
    size_t threads;
    int64_t heard_ms;
    size_t timed_position; // the point that `block_us` was measured on
    double block_us;
    size_t held_count;
    held_t held[];
};

struct ws_queue {
    ws_job_t *job;
    ws_queue_actions_t actions;
    uint64_t next_lease_id;
    int64_t clock_ms, last_tick_ms; // the clock counts only time in which the queue ran
    double *block_us;               // by point, as last measured on any worker; 0 if never
    ws_member_t *members[WS_MAX_WORKERS];
    size_t member_count, threads;
};

ws_queue_t *ws_queue_new(ws_job_t *job, uint64_t first_lease_id, ws_queue_actions_t actions) {
    ws_queue_t *queue = ws_alloc(1, sizeof *queue);
    queue->job = job;
    queue->actions = actions;
    queue->next_lease_id = first_lease_id;
    queue->block_us = ws_alloc(ws_job_sweep(job)->point_count, sizeof(double));
    return queue;
}

// Blocks of it that are not done become free again.
static void close_lease(ws_queue_t *queue, ws_member_t *member, held_t *held) {
    ws_fold_take_back(ws_job_fold(queue->job, held->lease.position), held->lease.first_block,
                      held->lease.block_count);
    *held = member->held[--member->held_count];
}

static void remove_member(ws_queue_t *queue, size_t index) {
    ws_member_t *member = queue->members[index];
    while (member->held_count > 0)
        close_lease(queue, member, &member->held[0]);
    queue->members[index] = queue->members[--queue->member_count];
    queue->threads -= member->threads;
    queue->actions.forget(queue->actions.context, member->handle);
    free(member);
}

void ws_queue_destroy(ws_queue_t *queue) {
    if (!queue)
        return;
    while (queue->member_count > 0)
        remove_member(queue, 0);
    free(queue->block_us);
    free(queue);
}

void ws_queue_leave(ws_queue_t *queue, uint64_t worker_id) {
    for (size_t i = queue->member_count; i-- > 0;)
        if (queue->members[i]->id == worker_id)
            remove_member(queue, i);
}

ws_member_t *ws_queue_join(ws_queue_t *queue, uint64_t worker_id, size_t threads, void *handle) {
    ws_queue_leave(queue, worker_id);
    if (queue->member_count == WS_MAX_WORKERS)
        return NULL;
    ws_member_t *member =
        ws_alloc(1, sizeof *member + threads * WS_LEASES_PER_THREAD * sizeof(held_t));
    *member = (ws_member_t){.id = worker_id,
                            .handle = handle,
                            .threads = threads,
                            .heard_ms = queue->clock_ms,
                            .timed_position = WS_NO_POSITION};
    queue->members[queue->member_count++] = member;
    queue->threads += threads;
    return member;
}

// Notes that the member and the lease are alive. Returns NULL if it holds no such lease.
static held_t *confirm(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id) {
    member->heard_ms = queue->clock_ms;
    for (size_t i = 0; i < member->held_count; i++)
        if (member->held[i].lease.id == lease_id) {
            member->held[i].confirmed_ms = queue->clock_ms;
            return &member->held[i];
        }
    return NULL;
}

void ws_queue_heartbeat(ws_queue_t *queue, ws_member_t *member, const void *lease_ids,
                        size_t count) {
    member->heard_ms = queue->clock_ms;
    for (size_t i = 0; i < count; i++) {
        uint64_t lease_id = 0;
        memcpy(&lease_id, (const char *)lease_ids + i * sizeof lease_id, sizeof lease_id);
        confirm(queue, member, lease_id);
    }
}

void ws_queue_result(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id,
                     uint64_t first_block, const void *tallies, size_t bytes, uint64_t compute_us) {
    held_t *held = confirm(queue, member, lease_id);
    if (!held)
        return;
    const ws_lease_t *lease = &held->lease;
    const ws_model_t *model = ws_job_sweep(queue->job)->points[lease->position].point->model;
    const size_t tally_bytes = ws_layout_cells(&model->layout) * sizeof(ws_cell_t);
    const uint64_t count = bytes / tally_bytes, end = lease->first_block + lease->block_count;
    if (count == 0 || bytes % tally_bytes != 0 || first_block < lease->first_block ||
        first_block >= end || count > end - first_block)
        return;

    member->timed_position = lease->position;
    member->block_us = fmax(1, (double)compute_us / (double)count);
    queue->block_us[lease->position] = member->block_us;
    ws_job_add(queue->job, lease->position, first_block, count, tallies);
    if (first_block + count == end)
        close_lease(queue, member, held);
}

void ws_queue_failure(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id, const char *why) {
    held_t *held = confirm(queue, member, lease_id);
    if (!held)
        return;
    ws_job_fail(queue->job, held->lease.position, why);
    close_lease(queue, member, held);
}

// A forecast from few errors is rough, so it is trusted only to twice what has been folded.
static uint64_t wanted_end(const ws_fold_t *fold) {
    const ws_forecast_t forecast = ws_fold_forecast(fold);
    return WS_MAX(forecast.least, WS_MIN(forecast.likely, 2 * ws_fold_prefix(fold)->blocks));
}

// Leases shrink towards the end of a point, so that all workers finish it together.
static uint64_t lease_length(const ws_queue_t *queue, const ws_member_t *member, size_t position,
                             uint64_t wanted) {
    const double block_us =
        member->timed_position == position ? member->block_us : queue->block_us[position];
    if (block_us == 0)
        return 1;
    const double fair_share = (double)wanted / (double)(WS_LEASES_PER_THREAD * queue->threads);
    return (uint64_t)fmax(1,
                          fmin(fmin(LEASE_TARGET_US / block_us, fair_share), WS_MAX_LEASE_BLOCKS));
}

// From the first point that wants more. As a guess, from the first that may yet need it.
static bool lend(ws_queue_t *queue, ws_member_t *member, bool is_guess) {
    for (size_t position = ws_job_first_open(queue->job); position != WS_NO_POSITION;
         position = ws_job_next_open(queue->job, position)) {
        ws_fold_t *fold = ws_job_fold(queue->job, position);
        const uint64_t first = ws_fold_next_free(fold);
        const uint64_t end = is_guess ? ws_fold_forecast(fold).most : wanted_end(fold);
        if (first >= end)
            continue;
        const uint64_t count =
            ws_fold_lend(fold, is_guess ? 1 : lease_length(queue, member, position, end - first));
        if (count == 0)
            continue;
        held_t *held = &member->held[member->held_count++];
        *held = (held_t){{queue->next_lease_id++, position, first, count}, queue->clock_ms};
        queue->actions.lend(queue->actions.context, member->handle, &held->lease);
        return true;
    }
    return false;
}

// Gives every member `per_thread` leases for each thread, as far as the work goes.
static void lend_to_all(ws_queue_t *queue, size_t per_thread, bool is_guess) {
    for (size_t i = 0; i < queue->member_count; i++)
        while (queue->members[i]->held_count < per_thread * queue->members[i]->threads)
            if (!lend(queue, queue->members[i], is_guess))
                return;
}

static void recall_stale_leases(ws_queue_t *queue, ws_member_t *member) {
    for (size_t i = member->held_count; i-- > 0;) {
        held_t *held = &member->held[i];
        if (ws_fold_reason(ws_job_fold(queue->job, held->lease.position)) == WS_INCOMPLETE &&
            queue->clock_ms - held->confirmed_ms <= WS_SILENCE_MS)
            continue;
        queue->actions.recall(queue->actions.context, member->handle, held->lease.id);
        close_lease(queue, member, held);
    }
}

void ws_queue_tick(ws_queue_t *queue, int64_t now_ms) {
    queue->clock_ms += WS_MIN(now_ms - queue->last_tick_ms, LONGEST_TICK_MS);
    queue->last_tick_ms = now_ms;
    for (size_t i = queue->member_count; i-- > 0;)
        if (queue->clock_ms - queue->members[i]->heard_ms > WS_SILENCE_MS)
            remove_member(queue, i);
        else
            recall_stale_leases(queue, queue->members[i]);
    lend_to_all(queue, 1, false);
    lend_to_all(queue, WS_LEASES_PER_THREAD, false);
    lend_to_all(queue, 1, true);
}
