// The state of the run queue, which its files share. Nothing outside this folder includes it.
#pragma once

#include "coordinator/job/open_replicas.h"
#include "coordinator/queue/queue.h"

// A longer gap between ticks means that the coordinator was stopped, not that workers were.
enum { WS_LONGEST_TICK_MS = 1000 };

enum { WS_PROBATION_CHECKS = 3, WS_MAX_DISPUTES = 64 };

// What is known of a coupled point's windows. The times are those of an average thread.
typedef struct {
    double opening_us, window_us; // the first window with its exchange, and a recent one
    unsigned reviewed, gains;     // windows in shards, and those that were the quicker for it
    int64_t quickest_ms, unsharded_until_ms;
} ws_window_timing_t;

// In a coupled point, `stored_blocks` counts replicas, and the others count shards of windows.
typedef struct {
    ws_cost_t cost;
    ws_window_timing_t timing;
    uint64_t stored_blocks, fresh_blocks; // found in the storage, and received since
    unsigned undecided_disputes;          // blocks that came out in three different ways
} ws_point_history_t;

typedef struct ws_open_lease ws_open_lease_t;

// A job in the queue.
typedef struct {
    ws_job_t *job;
    ws_point_history_t *points;
    ws_block_usage_t usage;
    ws_coupling_t coupling;
    uint64_t first_broadcast_id;
    double service_us; // the workers' time that it has had, on the queue's scale
    ws_queue_worker_t **slots;
    size_t taken_slots;
    ws_exclusion_t *exclusions;
    size_t exclusion_count;
    bool is_paused;
    unsigned generation; // of the job, when its stored blocks were last counted
    bool is_overdue;     // at the last tick, one of its leases was
    bool has_hung;       // a lease of it has failed after it was overdue

    // Within one round of lending.
    size_t cursor; // the points before it have nothing to lend
    const ws_open_lease_t *straggler;
    size_t threads;        // that may work for it
    int64_t spare_threads; // beyond those that its replicas can keep busy
} ws_queued_job_t;

typedef struct {
    ws_queued_job_t *queued;
    size_t position;
    uint64_t block;
    uint64_t piece; // its serial number in the relay of replica `block`; 0 in an independent point
} ws_work_item_t;

// What one worker gave for a block.
typedef struct {
    uint64_t worker_id;
    ws_machine_t machine;
    ws_buffer_t result;
} ws_worker_result_t;

// Its block is withheld in the fold.
typedef struct {
    ws_work_item_t item;
    ws_worker_result_t first; // to be checked; a trial has only the machine of the last death
    int64_t since_ms;
    unsigned deaths;           // in a trial
    ws_queue_worker_t *holder; // NULL while it waits
} ws_rerun_t;

typedef struct {
    ws_work_item_t item; // its tenant is NULL once the job has been reloaded or removed
    ws_point_t *point;
    ws_piece_t piece; // it reads from the two copies below
    ws_buffer_t broadcast, state;
    ws_worker_result_t sides[2];
} ws_dispute_t;

struct ws_open_lease {
    uint64_t id;
    ws_work_item_t next; // the first block that is still owed
    uint64_t first_block, end_block;
    ws_rerun_t *rerun;
    double expected_us;
    int64_t lent_ms, due_ms, confirmed_ms;
    unsigned missed_heartbeats; // that have not listed it
    double unreported_us;       // that it has had a thread since its last result
    bool is_long;               // nothing should wait behind it: a long span, or it is overdue

    // Pieces only.
    bool is_shard;
    size_t unconfirmed_bytes;
    ws_buffer_t arrived; // the parts of its result
};

struct ws_queue_worker {
    ws_account_t *account;
    void *handle;
    int64_t heard_ms;
    bool is_just_heard; // since the last tick
    bool is_lagging;    // a lease is far overdue, and there has been no result since
    bool is_local;
    size_t slot_count;
    uint64_t broadcast_id; // that it has, as far as is known

    // Its last result: the lowest block of that point that the storage was told of, and its speed.
    ws_work_item_t latest;
    double block_us;
    int64_t latest_ms;
    ws_cost_t unsaved_work; // for the job of that result

    size_t lease_count, long_count;
    ws_open_lease_t leases[]; // oldest first, so the first of them have the threads
};

struct ws_queue {
    ws_queue_actions_t actions;
    ws_xoshiro_t random;
    uint64_t next_lease_id, advances;
    int64_t clock_ms, last_tick_ms; // the clock counts only time in which the queue ran
    ws_ledger_t *ledger;

    ws_queue_worker_t *workers[WS_MAX_WORKERS];
    size_t worker_count;
    double summed_speed;      // of the working members, at the last tick
    size_t unconfirmed_bytes; // lent to working members, and not yet listed in a heartbeat

    ws_queued_job_t **jobs;
    size_t job_count;
    uint64_t jobs_added;
    double service_us;               // the most that a tenant had when it was served
    size_t memory_bytes, used_bytes; // for points under way, and what they took when last counted

    ws_rerun_t **reruns;
    size_t rerun_count;
    ws_queue_worker_t *trial_worker; // is kept for trials, and gets no other lease

    ws_dispute_t disputes[WS_MAX_DISPUTES]; // the referee has the first
    size_t dispute_count;
};
