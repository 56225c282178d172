// The state of the run queue, which its files share. Nothing outside this folder includes it.
#pragma once

#include "coordinator/job/open_replicas.h"
#include "coordinator/queue/queue.h"

// A longer gap between ticks means that the coordinator was stopped, not that workers were.
enum { WS_LONGEST_TICK_MS = 1000 };

// A new remote worker, or one that was in a dispute, is on probation: its results are checked until
// this many blocks have been confirmed. That finds a machine that is often wrong at once.
enum { WS_PROBATION_CHECKS = 3 };

// The item of any further dispute is just lent again, which bounds the results that are kept.
enum { WS_MAX_DISPUTES = 64 };

// The measured cost of a coupled point's windows, on a thread of average speed.
typedef struct {
    double opening_us;          // of the first window, with the exchange that builds the network
    double window_us;           // of a recent window
    bool is_later_timed;        // else `window_us` is only that of the first window
    unsigned reviewed;          // windows run in shards since the last review; see sharding.c
    unsigned gains;             // how many of them were faster than on one thread
    int64_t quickest_ms;        // the time that the fastest of them took
    int64_t unsharded_until_ms; // sharding did not pay, so it pauses until then
} ws_window_timing_t;

// What the queue has measured of one point. In a coupled point, `stored_blocks` counts replicas,
// and the other counts are in shards of windows.
typedef struct {
    ws_cost_t cost;
    ws_window_timing_t timing;
    uint64_t stored_blocks;      // found in the storage
    uint64_t fresh_blocks;       // received since
    unsigned undecided_disputes; // in which the referee agreed with neither worker
} ws_point_history_t;

typedef struct ws_open_lease ws_open_lease_t;

// A job in the queue.
typedef struct {
    ws_job_t *job;
    ws_point_history_t *points;
    const ws_model_t **models; // of its points, each once
    size_t model_count;
    ws_block_usage_t usage;
    ws_coupling_t coupling;
    uint64_t first_broadcast_id;
    double service_us; // the workers' time that it is charged with; the job with least goes first
    size_t replicas_in_regions; // at the last tick
    bool has_turn;              // those go before the work of other jobs; see lending.c
    ws_queue_worker_t **slots;  // the workers that it uses, if it has `max_workers`
    size_t taken_slots;
    ws_exclusion_t *exclusions;
    size_t exclusion_count;
    bool is_paused;
    unsigned generation; // of the job, when its stored blocks were last counted
    bool is_overdue;     // one of its leases was overdue at the last tick
    bool has_hung;       // one of its leases has failed after it was overdue

    // These hold within one round of lending.
    size_t cursor;                    // the points before this position have nothing to lend
    const ws_open_lease_t *straggler; // its lease that is furthest from done, or NULL
    size_t threads;                   // that may work for it
    int64_t spare_threads;            // beyond those that its replicas can keep busy
} ws_queued_job_t;

// A block of an independent point, or a piece of a coupled one.
typedef struct {
    ws_queued_job_t *queued;
    size_t position; // of the point in its sweep
    uint64_t block;  // in a coupled point, the replica's index
    uint64_t piece;  // the piece's serial number; 0 in an independent point
} ws_work_item_t;

// What one worker gave for a work item.
typedef struct {
    uint64_t worker_id;
    ws_machine_t machine;
    ws_buffer_t result;
} ws_worker_result_t;

// A spot check or a crash trial; see reruns.h.
typedef struct {
    ws_work_item_t item; // its `queued` is NULL once the rerun is closed
    // The result to be checked. A crash trial has none, but has the machine of the last death.
    ws_worker_result_t first;
    int64_t since_ms;
    unsigned deaths;           // during a crash trial
    ws_queue_worker_t *holder; // NULL while it waits for a worker
} ws_rerun_t;

// Two different results of one work item.
typedef struct {
    ws_work_item_t item; // its `queued` is NULL once the job has been reloaded, paused or removed
    ws_point_t *point;
    ws_piece_t piece; // it points into the two copies below
    ws_buffer_t broadcast, state;
    ws_worker_result_t sides[2];
} ws_dispute_t;

// A lease that a worker holds.
struct ws_open_lease {
    uint64_t id;
    ws_work_item_t next; // the first item whose result is still owed
    uint64_t first_block, end_block;
    ws_rerun_t *rerun; // NULL for ordinary work
    double expected_us;
    int64_t lent_ms, due_ms, confirmed_ms;
    unsigned missed_heartbeats; // in a row, that have not listed it
    double unreported_us;       // how long it has run since its last result
    bool is_long;               // a long span, or overdue: no lease waits in reserve behind it

    // These are for pieces only.
    bool is_shard, is_region;
    uint64_t shard_windows;   // that a shard or a region has its worker compute, with any replay
    bool is_cached;           // a region that counts on states which the worker keeps
    size_t unconfirmed_bytes; // sent with it, until the worker shows that they have arrived
    ws_buffer_t arrived;      // the parts of its result so far
};

struct ws_queue_worker {
    ws_account_t *account;
    void *handle;
    int64_t heard_ms;
    bool is_just_heard; // since the last tick
    bool is_lagging;    // a lease is far overdue, and there has been no result since
    bool is_local;
    const ws_lacking_model_t *lacking;
    size_t lacking_count;
    size_t slot_count;     // the jobs in which it holds a worker slot
    uint64_t broadcast_id; // of the broadcast that it has, as far as is known

    // A region's time on one of its threads, over its shards' usual times; 0 until it is measured.
    double region_slowness;
    const ws_queued_job_t *region_job; // of the last region that it has computed, or NULL
    int64_t region_ms;                 // when that came back
    size_t turn_threads;               // that the regions of jobs have whose turn it is
    double planned_us;                 // for its regions; valid only while a window is cut
    size_t claimed_threads;            // by regions; valid only just after ws_team_count_claims

    // These are about the point of its last result.
    ws_work_item_t latest; // the lowest block that the storage knows to be this worker's
    double block_us;
    int64_t latest_ms;
    ws_cost_t unsaved_work; // for that point's job

    size_t lease_count, long_count; // all its leases, and those with `is_long`
    ws_open_lease_t leases[];       // oldest first, so the first are running and the rest wait
};

struct ws_queue {
    ws_queue_actions_t actions;
    ws_xoshiro_t random;
    uint64_t next_lease_id, advances;
    int64_t clock_ms, last_tick_ms; // the clock counts only time in which the queue ran
    ws_ledger_t *ledger;

    ws_queue_worker_t *workers[WS_MAX_WORKERS];
    size_t worker_count;
    double summed_speed;      // of the working workers at the last tick, in average threads
    size_t unconfirmed_bytes; // sent to working workers, and not yet listed in a heartbeat

    ws_queued_job_t **jobs;
    size_t job_count;
    uint64_t jobs_added;
    double service_us;   // the highest charge that a job had when it was served
    size_t memory_bytes; // the limit for the points under way
    size_t used_bytes;   // what they took when last counted

    ws_rerun_t **reruns;
    size_t rerun_count;
    ws_queue_worker_t *trial_worker; // is reserved for crash trials, and gets no other lease

    ws_dispute_t disputes[WS_MAX_DISPUTES]; // the referee is computing the first
    size_t dispute_count;
};
