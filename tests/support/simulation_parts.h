// What the simulated coordinator and the simulated workers share. Tests include farm_simulation.h
// instead.
#pragma once

#include "tests/support/farm_simulation.h"
#include "tests/support/memory_storage.h"
#include "tests/support/simulated_pieces.h"
#include "tests/support/toy_model.h"

enum { MAX_HELD = 64 };

typedef struct {
    uint64_t id;
    const ws_point_t *point;
    uint64_t first, end; // of the blocks that have not been sent back
    uint64_t next;
    double block_spent_us, batch_us;

    // A piece counts windows instead of blocks.
    const ws_piece_t *piece;
    uint64_t replica_index, broadcast_id;
    bool is_broadcast_new;
    double budget_us;
    uint64_t offset;
    ws_bytes_t bytes, shard_us; // of its result
} task_t;

typedef struct {
    int64_t arrival_ms;
    ws_message_type_t type; // WS_REFUSAL stands for a closed connection
    size_t worker;
    uint64_t worker_id;
    bool is_resting;
    task_t task;
    uint64_t held[MAX_HELD];
    size_t held_count;
} message_t;

typedef struct {
    uint64_t id; // 0 while it is down
    int64_t back_ms, thaw_ms, wake_ms, heartbeat_ms;
    task_t tasks[MAX_HELD];
    size_t task_count;
    uint64_t broadcast_id;
    ws_shard_cache_t *cache;    // NULL until it is needed
    int64_t last_arrival_ms[2]; // from it, and to it
    // The coordinator's side of the connection.
    ws_queue_worker_t *queue_worker;
    uint64_t queue_worker_id;
} worker_t;

struct farm_simulation {
    schedule_t schedule;
    ws_xoshiro_t random;
    int64_t now_ms;
    simulation_events_t events;
    worker_t workers[SIMULATED_WORKERS];
    message_t *messages;
    size_t message_count;

    size_t job_count;
    memory_storage_t *storages[SIMULATED_JOBS];
    ws_job_t *jobs[SIMULATED_JOBS];
    ws_queue_t *queue;
    int64_t verdict_ms; // 0 while the referee is free
    ws_reader_t verdict;
    ws_cell_t verdict_tally[TOY_CELLS];
    keeper_t keeper;
};

// Returns a uniform random number from 0 up to 1.
static inline double draw(farm_simulation_t *farm) {
    return (double)(ws_xoshiro_next(&farm->random) >> 11) * 0x1p-53;
}

// Draws whether an event that comes `per_s` times a second happens in this step.
static inline bool strikes(farm_simulation_t *farm, double per_s) {
    return per_s > 0 && draw(farm) < per_s * (double)farm->schedule.step_ms / 1000;
}

// Returns a random time within the next `longest_ms`.
static inline int64_t within(farm_simulation_t *farm, int64_t longest_ms) {
    return farm->now_ms + (int64_t)(draw(farm) * (double)longest_ms);
}

// Puts a message on the network, which may delay, lose or duplicate it.
void post(farm_simulation_t *farm, message_t message);

// Has a worker handle a message that has arrived.
void deliver_to_worker(farm_simulation_t *farm, const message_t *message);

// Moves a worker on by one step, in which it computes, sends heartbeats and may meet a fault.
void step_worker(farm_simulation_t *farm, worker_t *worker);
