#include "common/memory.h"
#include "coordinator/job/open_replicas.h"
#include "seedtable/table.h"
#include "tests/support/simulation_parts.h"

#include <math.h>

enum { COMMIT_MS = 250, REFEREE_MS = 30 };

static bool is_to_worker(const message_t *message) {
    return message->type == WS_LEASE || message->type == WS_RECALL || message->type == WS_REJOIN ||
           message->type == WS_WRAP_UP;
}

void post(farm_simulation_t *farm, message_t message) {
    const bool is_lost = draw(farm) < farm->schedule.loss;
    const bool is_doubled = !is_lost && draw(farm) < farm->schedule.duplication;
    farm->events.lost += is_lost;
    farm->events.duplicated += is_doubled;
    for (int copy = 0; copy < !is_lost + is_doubled; copy++) {
        message.arrival_ms = within(farm, farm->schedule.longest_delay_ms);
        int64_t *last_ms = &farm->workers[message.worker].last_arrival_ms[is_to_worker(&message)];
        if (farm->schedule.is_in_order)
            message.arrival_ms = *last_ms = WS_MAX(*last_ms, message.arrival_ms);
        farm->messages = ws_grow(farm->messages, farm->message_count, sizeof message);
        farm->messages[farm->message_count++] = message;
    }
}

static void post_to(farm_simulation_t *farm, worker_t *worker, ws_message_type_t type,
                    task_t task) {
    post(farm, (message_t){.type = type,
                           .worker = (size_t)(worker - farm->workers),
                           .worker_id = worker->queue_worker_id,
                           .task = task});
}

static void lend(void *context, void *handle, const ws_lease_t *lease) {
    farm_simulation_t *farm = context;
    const ws_piece_t *piece = lease->piece;
    const uint64_t first = piece ? piece->window : lease->first_block;
    farm->events.shards += piece && piece->is_shard;
    if (piece && piece->region_shards > 0)
        farm->events.replayed += blocks_in_window(lease->point, piece) - piece->region_shards;
    farm->events.spans += piece && !piece->is_shard;
    post_to(farm, handle, WS_LEASE,
            (task_t){.id = lease->id,
                     .point = lease->point,
                     .first = first,
                     .next = first,
                     .end = first + (piece ? WS_MAX(piece->window_count, 1) : lease->block_count),
                     .piece = piece ? keep_piece(&farm->keeper, piece) : NULL,
                     .replica_index = lease->first_block,
                     .broadcast_id = lease->broadcast_id,
                     .is_broadcast_new = lease->is_broadcast_new,
                     .budget_us = lease->budget_us > 0 ? (double)lease->budget_us : INFINITY});
}

static void wrap_up(void *context, void *handle, uint64_t lease_id) {
    post_to(context, handle, WS_WRAP_UP, (task_t){.id = lease_id});
}

static void recall(void *context, void *handle, uint64_t lease_id) {
    post_to(context, handle, WS_RECALL, (task_t){.id = lease_id});
}

static void forget(void *context, void *handle, ws_leave_reason_t reason) {
    (void)context, (void)reason;
    ((worker_t *)handle)->queue_worker = NULL;
}

static void ask_referee(void *context, const ws_point_t *point, uint64_t block,
                        const ws_piece_t *piece) {
    farm_simulation_t *farm = context;
    if (piece) {
        farm->verdict = compute_piece(&farm->keeper, point, block, piece, 0, NULL);
    } else {
        toy_tally(point, block, farm->verdict_tally);
        farm->verdict =
            (ws_reader_t){(const uint8_t *)farm->verdict_tally, sizeof farm->verdict_tally};
    }
    farm->verdict_ms = farm->now_ms + REFEREE_MS;
}

static void discard(void *context, const char *machine, const ws_point_t *point, uint64_t block) {
    (void)point, (void)block;
    farm_simulation_t *farm = context;
    farm->events.shut_outs++;
    for (size_t i = 0; i < farm->job_count; i++)
        memory_storage_discard(farm->storages[i], machine);
}

static void start_coordinator(farm_simulation_t *farm) {
    farm->verdict_ms = 0;
    farm->queue = ws_queue_new(
        ws_xoshiro_next(&farm->random),
        (ws_queue_actions_t){farm, lend, recall, wrap_up, forget, ask_referee, discard});
    for (size_t i = 0; i < farm->job_count; i++) {
        memory_storage_fit(farm->storages[i], farm->schedule.sweeps[i]);
        farm->jobs[i] = ws_job_new(farm->schedule.sweeps[i], memory_storage(farm->storages[i]));
        ws_queue_add(farm->queue, farm->jobs[i]);
    }
}

static void kill_coordinator(farm_simulation_t *farm) {
    ws_queue_destroy(farm->queue);
    for (size_t i = 0; i < farm->job_count; i++) {
        farm->events.resumed +=
            ws_open_replicas_resumed(ws_job_open_replicas(farm->jobs[i])).replicas;
        ws_job_destroy(farm->jobs[i]);
        memory_storage_crash(farm->storages[i]);
    }
}

farm_simulation_t *simulation_new(const schedule_t *schedule) {
    farm_simulation_t *farm = ws_alloc(1, sizeof *farm);
    farm->schedule = *schedule;
    farm->random = ws_seed_entry(schedule->seed, 7);
    while (farm->job_count < SIMULATED_JOBS && schedule->sweeps[farm->job_count])
        farm->storages[farm->job_count++] = memory_storage_new();
    for (size_t i = 0; i < schedule->worker_count; i++)
        farm->workers[i].back_ms = schedule->workers[i].join_ms;
    start_coordinator(farm);
    return farm;
}

void simulation_destroy(farm_simulation_t *farm) {
    kill_coordinator(farm);
    for (size_t i = 0; i < farm->job_count; i++) {
        memory_storage_destroy(farm->storages[i]);
        ws_sweep_destroy(farm->schedule.sweeps[i]);
    }
    for (size_t i = 0; i < farm->schedule.worker_count; i++)
        ws_shard_cache_destroy(farm->workers[i].cache);
    keeper_clear(&farm->keeper);
    free(farm->messages);
    free(farm);
}

static void take_result(farm_simulation_t *farm, const message_t *message) {
    static ws_cell_t tallies[WS_MAX_LEASE_BLOCKS][TOY_CELLS];
    const simulated_worker_t *kind = &farm->schedule.workers[message->worker];
    const task_t *task = &message->task;
    for (uint64_t i = 0; i < task->next - task->first; i++) {
        toy_tally(task->point, task->first + i, tallies[i]);
        if (farm->now_ms >= kind->wrong_from_ms && draw(farm) < kind->wrong_share)
            tallies[i][WS_BIT_ERRORS].count += 1 + message->worker;
    }
    ws_queue_result(farm->queue, farm->workers[message->worker].queue_worker, task->id, task->first,
                    tallies, (task->next - task->first) * sizeof tallies[0],
                    (uint64_t)task->batch_us);
}

static void deliver_to_coordinator(farm_simulation_t *farm, const message_t *message) {
    worker_t *worker = &farm->workers[message->worker];
    const task_t *task = &message->task;
    if (message->type == WS_HELLO && message->worker_id >= worker->queue_worker_id) {
        ws_queue_leave(farm->queue, worker->queue_worker_id,
                       message->worker_id > worker->queue_worker_id ? WS_DIED : WS_LEFT);
        ws_join_request_t join = {.worker_id = message->worker_id,
                                  .threads = farm->schedule.workers[message->worker].threads,
                                  .is_resting = message->is_resting};
        snprintf(join.machine.text, sizeof join.machine.text, "m%zu", message->worker);
        worker->queue_worker_id = message->worker_id;
        worker->queue_worker = ws_queue_join(farm->queue, &join, worker);
    } else if (message->type == WS_REFUSAL || message->type == WS_CRASH) {
        ws_queue_leave(farm->queue, message->worker_id,
                       message->type == WS_CRASH ? WS_CRASHED : WS_DIED);
    } else if (!worker->queue_worker || message->worker_id != worker->queue_worker_id) {
        if (message->type == WS_HEARTBEAT)
            post(farm, (message_t){.type = WS_REJOIN,
                                   .worker = message->worker,
                                   .worker_id = message->worker_id});
    } else if (message->type == WS_HEARTBEAT) {
        ws_queue_heartbeat(farm->queue, worker->queue_worker, message->is_resting, message->held,
                           message->held_count);
    } else if (message->type == WS_RESULT) {
        take_result(farm, message);
    } else if (message->type == WS_PART) {
        ws_queue_part(farm->queue, worker->queue_worker, task->id, task->offset, task->bytes);
    } else if (message->type == WS_PIECE_RESULT) {
        ws_queue_piece_result(farm->queue, worker->queue_worker,
                              &(ws_piece_result_t){task->id, task->offset, task->bytes,
                                                   (uint64_t)task->batch_us, 0, task->shard_us});
    } else if (message->type == WS_FAILURE) {
        ws_queue_failure(farm->queue, worker->queue_worker, task->id, task->replica_index,
                         "on a worker");
    }
}

static void deliver(farm_simulation_t *farm) {
    size_t kept = 0;
    for (size_t i = 0; i < farm->message_count; i++) {
        const message_t message = farm->messages[i];
        if (message.arrival_ms > farm->now_ms ||
            (is_to_worker(&message) && farm->now_ms < farm->workers[message.worker].thaw_ms))
            farm->messages[kept++] = message;
        else if (is_to_worker(&message))
            deliver_to_worker(farm, &message);
        else
            deliver_to_coordinator(farm, &message);
    }
    farm->message_count = kept;
}

static void step_coordinator(farm_simulation_t *farm) {
    const schedule_t *schedule = &farm->schedule;
    if ((!schedule->last_restart_ms || farm->now_ms < schedule->last_restart_ms) &&
        strikes(farm, schedule->restarts_per_s)) {
        farm->events.restarts++;
        kill_coordinator(farm);
        start_coordinator(farm);
    }
    deliver(farm);
    if (farm->verdict_ms && farm->now_ms >= farm->verdict_ms) {
        farm->verdict_ms = 0;
        ws_queue_verdict(farm->queue, farm->verdict);
    }
    for (size_t i = 0; i < farm->job_count; i++)
        ws_job_advance(farm->jobs[i]);
    ws_queue_tick(farm->queue, farm->now_ms);
    if (farm->now_ms % COMMIT_MS != 0)
        return;
    ws_queue_save_progress(farm->queue);
    for (size_t i = 0; i < farm->job_count; i++)
        memory_storage_commit(farm->storages[i]);
}

bool simulation_run(farm_simulation_t *farm, int64_t end_ms) {
    for (;; farm->now_ms += farm->schedule.step_ms) {
        bool has_finished = true;
        for (size_t i = 0; i < farm->job_count; i++)
            has_finished &= ws_queue_has_finished(farm->queue, farm->jobs[i]);
        if (has_finished || farm->now_ms >= end_ms)
            return has_finished;
        step_coordinator(farm);
        for (size_t i = 0; i < farm->schedule.worker_count; i++)
            step_worker(farm, &farm->workers[i]);
    }
}

int64_t simulation_now_ms(const farm_simulation_t *farm) {
    return farm->now_ms;
}

ws_queue_t *simulation_queue(const farm_simulation_t *farm) {
    return farm->queue;
}

ws_job_t *simulation_job(const farm_simulation_t *farm, size_t index) {
    return farm->jobs[index];
}

const simulation_events_t *simulation_events(const farm_simulation_t *farm) {
    return &farm->events;
}
