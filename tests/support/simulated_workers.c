#include "common/memory.h"
#include "tests/support/ring_model.h"
#include "tests/support/simulation_parts.h"

enum { BATCH_US = 400000, LONGEST_ABSENCE_MS = 15000, CACHED_REPLICAS = 4 };

static void post_from(farm_simulation_t *farm, worker_t *worker, ws_message_type_t type,
                      task_t task) {
    message_t message = {.type = type,
                         .worker = (size_t)(worker - farm->workers),
                         .worker_id = worker->id,
                         .is_resting = farm->now_ms < worker->wake_ms,
                         .task = task,
                         .held_count = worker->task_count};
    for (size_t i = 0; i < worker->task_count; i++)
        message.held[i] = worker->tasks[i].id;
    post(farm, message);
}

static void drop_task(worker_t *worker, size_t index) {
    memmove(&worker->tasks[index], &worker->tasks[index + 1],
            (--worker->task_count - index) * sizeof(task_t));
}

void deliver_to_worker(farm_simulation_t *farm, const message_t *message) {
    worker_t *worker = &farm->workers[message->worker];
    if (message->worker_id != worker->id)
        return;
    if (message->task.is_broadcast_new)
        worker->broadcast_id = message->task.broadcast_id;
    for (size_t i = 0; message->type == WS_WRAP_UP && i < worker->task_count; i++)
        if (worker->tasks[i].id == message->task.id)
            worker->tasks[i].budget_us = 0;
    if (message->type == WS_LEASE && worker->task_count < MAX_HELD &&
        (!message->task.broadcast_id || message->task.broadcast_id == worker->broadcast_id) &&
        farm->now_ms >= worker->wake_ms)
        worker->tasks[worker->task_count++] = message->task;
    for (size_t i = worker->task_count; message->type == WS_RECALL && i-- > 0;)
        if (worker->tasks[i].id == message->task.id)
            drop_task(worker, i);
    if (message->type == WS_REJOIN) {
        worker->task_count = 0;
        post_from(farm, worker, WS_HELLO, (task_t){0});
    }
}

static void drop_cache(worker_t *worker) {
    ws_shard_cache_destroy(worker->cache);
    worker->cache = NULL;
}

static void crash(farm_simulation_t *farm, worker_t *worker, bool reports_crash) {
    post_from(farm, worker, reports_crash ? WS_CRASH : WS_REFUSAL, (task_t){0});
    drop_cache(worker);
    worker->id = 0;
    worker->task_count = 0;
    worker->back_ms = 100 + within(farm, 3000);
}

static size_t job_of(const farm_simulation_t *farm, const ws_point_t *point) {
    for (size_t job = 0; job < farm->job_count; job++)
        for (size_t i = 0; i < farm->schedule.sweeps[job]->point_count; i++)
            if (farm->schedule.sweeps[job]->points[i].point == point)
                return job;
    abort();
}

static ws_bytes_t shard_times(farm_simulation_t *farm, const task_t *task) {
    uint32_t times[RING_CELLS];
    const double each_us = task->batch_us / (double)blocks_in_window(task->point, task->piece);
    for (size_t i = 0; i < RING_CELLS; i++)
        times[i] = (uint32_t)each_us;
    const size_t bytes = task->piece->region_shards * sizeof *times;
    return (ws_bytes_t){keep_bytes(&farm->keeper, (ws_reader_t){(const uint8_t *)times, bytes}),
                        bytes};
}

// One result in ten goes in two parts.
static void post_piece(farm_simulation_t *farm, worker_t *worker, task_t task) {
    const size_t index = (size_t)(worker - farm->workers);
    const simulated_worker_t *kind = &farm->schedule.workers[index];
    const bool is_wrong = farm->now_ms >= kind->wrong_from_ms && draw(farm) < kind->wrong_share;
    ws_piece_t piece = *task.piece;
    piece.window_count = WS_MIN(piece.window_count, task.next - task.first);
    if (!worker->cache)
        worker->cache = ws_shard_cache_new(CACHED_REPLICAS);
    ws_reader_t result = compute_piece(&farm->keeper, task.point, task.replica_index, &piece,
                                       is_wrong ? 1 + index : 0, worker->cache);
    if (!result.bytes) {
        post_from(farm, worker, WS_FAILURE, task);
        return;
    }
    result.left -= is_wrong && kind->is_garbling && result.left > 0;
    task.shard_us = shard_times(farm, &task);
    if (draw(farm) < 0.1) {
        task.bytes = (ws_bytes_t){result.bytes, result.left / 2};
        post_from(farm, worker, WS_PART, task);
        task.offset = task.bytes.length;
    }
    task.bytes = (ws_bytes_t){result.bytes + task.offset, result.left - task.offset};
    post_from(farm, worker, WS_PIECE_RESULT, task);
}

// One thread's step. When its task ends, it takes the first that no other thread has.
static void compute(farm_simulation_t *farm, worker_t *worker, size_t thread) {
    const size_t index = (size_t)(worker - farm->workers);
    const simulated_worker_t *kind = &farm->schedule.workers[index];
    for (double left_us = 1000 * (double)farm->schedule.step_ms;
         left_us > 0 && thread < worker->task_count;) {
        task_t *task = &worker->tasks[thread];
        if (task->next == farm->schedule.killer_block && task->next > 0 &&
            task->point == farm->schedule.sweeps[0]->points[0].point) {
            farm->events.kills++;
            crash(farm, worker, !farm->schedule.is_killing_silent);
            return;
        }
        const size_t job = job_of(farm, task->point);
        const double cost =
            farm->schedule.block_costs[job] > 0 ? farm->schedule.block_costs[job] : 1;
        const double blocks = task->piece ? (double)blocks_in_window(task->point, task->piece) : 1;
        const double slowdown =
            kind->slowdown > 0 && farm->now_ms >= kind->slow_from_ms ? kind->slowdown : 1;
        const double needed_us = blocks * cost * slowdown * kind->block_us - task->block_spent_us;
        const double spent_us = WS_MIN(left_us, needed_us);
        left_us -= spent_us;
        task->block_spent_us += spent_us;
        task->batch_us += spent_us;
        farm->events.busy_us[job] += spent_us;
        if (spent_us < needed_us)
            return;
        farm->events.blocks[job][index]++;
        task->block_spent_us = 0;
        if (++task->next < task->end && task->batch_us < (task->piece ? task->budget_us : BATCH_US))
            continue;
        if (task->piece) {
            task->end = task->next;
            post_piece(farm, worker, *task);
        } else {
            post_from(farm, worker, WS_RESULT, *task);
        }
        task->first = task->next;
        task->batch_us = 0;
        if (task->next == task->end && worker->task_count > kind->threads) {
            *task = worker->tasks[kind->threads];
            drop_task(worker, kind->threads);
        } else if (task->next == task->end) {
            drop_task(worker, thread);
            return;
        }
    }
}

void step_worker(farm_simulation_t *farm, worker_t *worker) {
    const schedule_t *schedule = &farm->schedule;
    const simulated_worker_t *kind = &schedule->workers[worker - farm->workers];
    const bool has_left = kind->leave_ms && farm->now_ms >= kind->leave_ms;
    if (has_left && kind->dies_on_leaving && worker->id)
        crash(farm, worker, false);
    if (has_left || farm->now_ms < worker->thaw_ms || farm->now_ms < worker->back_ms)
        return;
    if (worker->id == 0) {
        worker->id = (uint64_t)((farm->now_ms + 1) * SIMULATED_WORKERS + (worker - farm->workers));
        worker->heartbeat_ms = farm->now_ms + WS_HEARTBEAT_MS;
        post_from(farm, worker, WS_HELLO, (task_t){0});
    }
    if (farm->now_ms >= worker->heartbeat_ms) {
        worker->heartbeat_ms = farm->now_ms + WS_HEARTBEAT_MS;
        post_from(farm, worker, WS_HEARTBEAT, (task_t){0});
    }
    for (size_t thread = kind->threads; thread-- > 0;)
        compute(farm, worker, thread);
    if (strikes(farm, schedule->cache_losses_per_s))
        drop_cache(worker);
    if (worker->id && strikes(farm, schedule->crashes_per_s)) {
        farm->events.crashes++;
        crash(farm, worker, false);
    } else if (strikes(farm, schedule->freezes_per_s)) {
        farm->events.freezes++;
        worker->thaw_ms = within(farm, LONGEST_ABSENCE_MS);
    } else if (strikes(farm, schedule->rests_per_s)) {
        farm->events.rests++;
        worker->wake_ms = within(farm, LONGEST_ABSENCE_MS);
        worker->task_count = 0;
        worker->heartbeat_ms = 0;
    }
}
