// The real run queue among simulated workers, with a seeded network and seeded faults. The jobs are
// sweeps of the toy model or of the ring model.
#pragma once

#include "coordinator/queue/queue.h"

enum { SIMULATED_JOBS = 3, SIMULATED_WORKERS = 100 };

typedef struct {
    size_t threads;
    double block_us;
    int64_t join_ms, leave_ms; // it never leaves if that is 0
    double wrong_share;        // of its blocks, from `wrong_from_ms` on
    int64_t wrong_from_ms;
    int64_t slow_from_ms; // from then on it takes `slowdown` times as long, unless that is 0
    double slowdown;
    bool dies_on_leaving; // its connection closes, where it would otherwise just fall silent
    bool is_garbling;     // its wrong pieces do not even decode
} simulated_worker_t;

typedef struct {
    uint64_t seed;
    int64_t step_ms;
    ws_sweep_t *sweeps[SIMULATED_JOBS]; // it takes them over
    double block_costs[SIMULATED_JOBS]; // a factor on `block_us`; 0 means 1
    simulated_worker_t workers[SIMULATED_WORKERS];
    size_t worker_count;

    double loss, duplication; // of each message
    int64_t longest_delay_ms; // each message has its own, which reorders them
    bool is_in_order;         // keeps each connection's messages in order all the same
    double crashes_per_s, freezes_per_s, rests_per_s; // of each worker
    double cache_losses_per_s; // in which it drops the states that it keeps, and goes on
    double restarts_per_s;     // of the coordinator
    int64_t last_restart_ms;   // 0: there is no last
    uint64_t
        killer_block; // the block or window of the first point that kills its worker; 0 for none
    bool is_killing_silent; // as when the kernel kills for want of memory
} schedule_t;

typedef struct {
    unsigned lost, duplicated, crashes, freezes, rests, restarts, kills, shut_outs;
    unsigned shards, spans, resumed; // leases of each kind, and replicas resumed from checkpoints
    uint64_t replayed;               // windows of single shards, whose states were lost
    uint64_t blocks[SIMULATED_JOBS][SIMULATED_WORKERS]; // computed, by job and worker
    double busy_us[SIMULATED_JOBS];
} simulation_events_t;

typedef struct farm_simulation farm_simulation_t;

// Creates a farm that will follow the schedule.
farm_simulation_t *simulation_new(const schedule_t *schedule);

// Destroys the farm, and the schedule's sweeps.
void simulation_destroy(farm_simulation_t *farm);

// Runs until all jobs have finished or the simulated time is `end_ms`. Returns whether they have
// finished.
bool simulation_run(farm_simulation_t *farm, int64_t end_ms);

// Returns the simulated time.
int64_t simulation_now_ms(const farm_simulation_t *farm);

// Returns the run queue, which a restart of the coordinator replaces.
ws_queue_t *simulation_queue(const farm_simulation_t *farm);

// Returns the job of the schedule's sweep at `index`, which a restart replaces too.
ws_job_t *simulation_job(const farm_simulation_t *farm, size_t index);

// Returns the counts of what has happened so far.
const simulation_events_t *simulation_events(const farm_simulation_t *farm);
