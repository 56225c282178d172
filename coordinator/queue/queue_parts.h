// What the files of the run queue share. Nothing else includes it.
//
//   queue.c    members, leases and events
//   tenants.c  the jobs, and the seats that `max_workers` allows
//   excuses.c  members that sit a job out, since they cannot run its code
//   lending.c  which blocks go to whom
//   places.c   what is lent, alike for a fold's block and a relay's piece
//   staging.c  whether a replica goes on in a span or in shards, and who gets them
//   pieces.c   the leases and results of pieces
//   errands.c  single blocks that need a particular worker: spot checks, and trials of killers
//   disputes.c checks that failed, up to the referee's verdict
#pragma once

#include "coordinator/job/open_replicas.h"
#include "coordinator/queue/queue.h"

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

// Whether it has had a thread for twice its expected time and a second more, without a result.
static inline bool ws_open_lease_is_overdue(const ws_open_lease_t *lease) {
    return lease->unreported_us > 2 * lease->expected_us + 1e6;
}

static inline ws_fold_t *ws_work_item_fold(ws_work_item_t item) {
    return ws_job_fold(item.queued->job, item.position);
}

static inline const ws_point_t *ws_work_item_point(ws_work_item_t item) {
    return ws_job_sweep(item.queued->job)->points[item.position].point;
}

static inline const ws_probe_t *ws_work_item_probe(ws_work_item_t item) {
    return &ws_job_sweep(item.queued->job)->points[item.position].probe;
}

static inline ws_point_history_t *ws_work_item_history(ws_work_item_t item) {
    return &item.queued->points[item.position];
}

static inline size_t ws_work_item_tally_bytes(ws_work_item_t item) {
    return ws_layout_bytes(&ws_work_item_point(item)->layout);
}

// Whether it works, and holds fewer than so many leases for each thread. A long one takes the
// place of its thread's reserve too.
static inline bool ws_queue_worker_has_room(const ws_queue_t *queue,
                                            const ws_queue_worker_t *worker, size_t per_thread) {
    return worker->account->state == WS_WORKING && worker != queue->trial_worker &&
           worker->lease_count + (per_thread - 1) * worker->long_count <
               per_thread * worker->account->threads;
}

// A check holds up its point, so it does not wait for a worker that is silent or starved.
static inline bool ws_queue_worker_is_prompt(const ws_queue_worker_t *worker) {
    return worker->account->state == WS_WORKING && !worker->is_lagging;
}

// queue.c. The first notes that the member and the lease are alive, and returns NULL if it holds no
// such lease. The second returns the time that it believes. A NULL tenant stands for all.
ws_open_lease_t *ws_open_lease_confirm(const ws_queue_t *queue, ws_queue_worker_t *worker,
                                       uint64_t lease_id);
double ws_queue_worker_credit(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease,
                              ws_work_item_t first, uint64_t blocks, uint64_t compute_us);
void ws_queue_worker_save_work(ws_queue_worker_t *worker);
void ws_open_lease_close(ws_queue_worker_t *worker, ws_open_lease_t *lease);
void ws_open_lease_recall(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease);
void ws_open_leases_recall(ws_queue_t *queue, ws_queue_worker_t *worker,
                           const ws_queued_job_t *queued);

// excuses.c. A NULL member stands for all.
void ws_exclusions_add(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker,
                       const char *why, int64_t until_ms);
void ws_exclusions_expire(const ws_queue_t *queue, const ws_queued_job_t *queued);
bool ws_is_excluded(const ws_queued_job_t *queued, const ws_queue_worker_t *worker);
void ws_exclusions_drop(ws_queued_job_t *queued, const ws_queue_worker_t *worker);

// tenants.c
ws_queued_job_t *ws_queued_job_find(const ws_queue_t *queue, const ws_job_t *job);
void ws_queued_jobs_note_hang(ws_queue_t *queue,
                              const ws_open_lease_t *lease); // of a lease that has failed
bool ws_queued_job_may_lend(const ws_queued_job_t *queued);
void ws_queued_job_recount_blocks(ws_queued_job_t *queued); // once after each loading of its job
void ws_queued_jobs_discard(ws_queue_t *queue, const ws_dispute_t *dispute, const char *machine);
bool ws_worker_slot_is_held(const ws_queued_job_t *queued, const ws_queue_worker_t *worker);
bool ws_worker_slot_is_available(const ws_queued_job_t *queued, const ws_queue_worker_t *worker);
void ws_worker_slot_take(ws_queued_job_t *queued, ws_queue_worker_t *worker);
bool ws_worker_slot_release(ws_queued_job_t *queued,
                            ws_queue_worker_t *worker); // whether it had one
void ws_worker_slots_release(ws_queue_t *queue, ws_queue_worker_t *worker);
void ws_worker_slots_spread(ws_queue_t *queue);

// places.c. Most are as the functions of a fold. A death in a span of several windows does not
// count against it, but shortens the next, which ws_work_item_count_death then tells.
ws_replica_t *ws_work_item_replica(ws_work_item_t item); // NULL once the piece's stage is over
uint64_t ws_work_item_blocks(ws_work_item_t item);
ws_label_t ws_work_item_name(ws_work_item_t item);
void ws_work_item_lend_again(ws_work_item_t first, uint64_t count);
void ws_work_item_take_back(ws_work_item_t first, uint64_t count);
unsigned ws_work_item_holders(ws_work_item_t item);
bool ws_work_item_count_death(ws_work_item_t item);
unsigned ws_work_item_deaths(ws_work_item_t item);
bool ws_work_item_withhold(ws_work_item_t item);
bool ws_work_item_is_withheld(ws_work_item_t item);
void ws_work_item_release(ws_work_item_t item);
void ws_work_item_accept(ws_work_item_t first, uint64_t count, ws_reader_t result);
void ws_work_item_fail(ws_work_item_t item, const char *why);

// staging.c. The survey comes before each tick's lending, which is from the tenant's cursor.
double ws_sharding_piece_us(const ws_queue_worker_t *worker,
                            ws_work_item_t item); // 0 if it is not known
void ws_sharding_count_threads(const ws_queue_t *queue, ws_queued_job_t *queued, int64_t passed_ms);
bool ws_sharding_lend(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker);
void ws_sharding_wrap_up_spans(
    ws_queue_t *queue); // ends spans early that spare threads could share
void ws_sharding_make_room(ws_queue_t *queue,
                           const ws_queue_worker_t *worker); // ends one of its spans
void ws_sharding_note_result(const ws_queue_worker_t *worker, ws_work_item_t item,
                             uint64_t window_count, double compute_us);

// pieces.c
void ws_pieces_send(ws_queue_t *queue, ws_queue_worker_t *worker, ws_open_lease_t *lease);

// lending.c. The second is for work that counts towards the tenant's share.
void ws_lend(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first, uint64_t count,
             ws_rerun_t *rerun);
void ws_lend_in_turn(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first,
                     uint64_t count);
void ws_lend_to_all(ws_queue_t *queue);

// errands.c. The first may withhold one of a result's blocks, and always does if it is suspect.
void ws_spot_checks_sample(ws_queue_t *queue, ws_queue_worker_t *worker, ws_work_item_t first,
                           uint64_t count, ws_reader_t result, bool is_suspect);
bool ws_spot_check_is_due(const ws_queue_t *queue, const ws_queue_worker_t *worker,
                          ws_work_item_t item);
void ws_crash_trials_note_death(ws_queue_t *queue, const ws_queue_worker_t *dead,
                                const ws_open_lease_t *lease, ws_leave_reason_t reason);
void ws_rerun_finish(ws_queue_t *queue, ws_queue_worker_t *worker, ws_rerun_t *rerun,
                     ws_reader_t result);
void ws_reruns_lend(ws_queue_t *queue);
void ws_reruns_drop(ws_queue_t *queue, const ws_queued_job_t *queued); // once none is lent

// disputes.c. The first takes over both results.
void ws_disputes_open(ws_queue_t *queue, ws_work_item_t item, ws_worker_result_t first,
                      ws_worker_result_t second);
void ws_disputes_detach(ws_queue_t *queue, const ws_queued_job_t *queued);
void ws_disputes_clear(ws_queue_t *queue);
