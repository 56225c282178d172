// The run queue: it lends the blocks of its jobs to workers, and checks what comes back. It is a
// pure state machine. Events and the time go in and actions come out, so that a test can drive it
// through any fault. docs/scheduling.md explains its rules.
#pragma once

#include "coordinator/job/job.h"
#include "coordinator/queue/ledger.h"
#include "waveform/runtime/piece.h"

enum { WS_MAX_WORKERS = 4096 };

// Work for one worker: consecutive blocks of a point, or one piece of a replica.
typedef struct {
    uint64_t id;
    const ws_point_t *point;
    const ws_probe_t *probe; // may be NULL
    uint64_t first_block, block_count;

    // NULL unless the point is coupled. The block is then the piece's replica.
    const ws_piece_t *piece;
    uint64_t budget_us; // after which a span is to end early; 0 for never
    // A worker keeps the last broadcast, for the other shards of the window.
    uint64_t broadcast_id;
    bool is_broadcast_new;
} ws_lease_t;

// Why a worker is no longer in the queue.
typedef enum {
    WS_LEFT,    // or was replaced
    WS_DIED,    // of an unknown cause, so its leases may be to blame
    WS_CRASHED, // by a fault within the program
    WS_FELL_SILENT,
    WS_WAS_WRONG,
} ws_leave_reason_t;

// What the queue asks of its owner. `handle` is the one that the worker joined with. An action must
// not call back into the queue.
typedef struct {
    void *context;
    void (*lend)(void *context, void *handle, const ws_lease_t *lease);
    void (*recall)(void *context, void *handle, uint64_t lease_id);
    void (*wrap_up)(void *context, void *handle, uint64_t lease_id);       // a span is to end early
    void (*forget)(void *context, void *handle, ws_leave_reason_t reason); // the worker is gone
    // Two workers disagree. Compute the block, or the piece unless it is NULL, and call
    // ws_queue_verdict. Until then the arguments stay valid, and there is no other request.
    void (*ask_referee)(void *context, const ws_point_t *point, uint64_t block,
                        const ws_piece_t *piece);
    // The machine got this block wrong. Remove all stored results that depend on the machine. If
    // the point runs users' code, remove only those of the points that run that code.
    void (*discard)(void *context, const char *machine, const ws_point_t *point, uint64_t block);
} ws_queue_actions_t;

typedef struct ws_queue ws_queue_t;
typedef struct ws_queue_worker ws_queue_worker_t; // a worker that has joined

// Creates an empty queue. The seed should be random, so that no result meant for an earlier queue
// fits this one, and no worker can tell which blocks are checked.
ws_queue_t *ws_queue_new(uint64_t seed, ws_queue_actions_t actions);

// Removes all workers and jobs, and destroys the queue. It does not destroy the jobs.
void ws_queue_destroy(ws_queue_t *queue);

// Adds a job. Jobs get equal shares of the workers' time.
void ws_queue_add(ws_queue_t *queue, ws_job_t *job);

// Removes a job and recalls its leases. Call it before destroying the job.
void ws_queue_remove(ws_queue_t *queue, const ws_job_t *job);

// Pauses or resumes a job. A paused job has its leases recalled and gets no more, but it is still
// reloaded when a wrong machine's work is discarded.
void ws_queue_set_paused(ws_queue_t *queue, const ws_job_t *job, bool is_paused);

// Sets the memory that the jobs share for their points under way; see ws_job_limit_memory. A
// replica fails if its snapshot alone takes more than half of it.
void ws_queue_limit_memory(ws_queue_t *queue, size_t bytes);

// Saves each job's outcomes so far, the checkpoints that are due, and what each worker has done.
void ws_queue_save_progress(const ws_queue_t *queue);

// Saves only what each worker has done.
void ws_queue_save_work(const ws_queue_t *queue);

// Returns a count that grows with every result, and with every step towards finding a block that
// kills workers. If it stands still while workers die, the run is getting nowhere.
uint64_t ws_queue_advances(const ws_queue_t *queue);

// Returns whether all the job's points have ended and are saved, and no verdict is awaited that
// could open them again.
bool ws_queue_has_finished(const ws_queue_t *queue, const ws_job_t *job);

// A model that a worker cannot compute, since it lacks it or has another revision.
typedef struct {
    const ws_model_t *model;
    char why[160];
} ws_lacking_model_t;

// What a worker tells of itself when it joins.
typedef struct {
    uint64_t worker_id;
    ws_machine_t machine;
    size_t threads;
    bool is_resting;
    bool is_local; // the coordinator's own program on its own machine, which needs no probation
    // It is excluded from every job with one of these models. They must last until it is forgotten.
    const ws_lacking_model_t *lacking;
    size_t lacking_count;
} ws_join_request_t;

// Returns whether the worker is refused because it, or its machine, has computed wrongly.
bool ws_queue_shuts_out(const ws_queue_t *queue, const ws_join_request_t *request);

// Adds a worker, replacing any with the same id. Returns NULL if the worker is shut out or the
// queue is full.
ws_queue_worker_t *ws_queue_join(ws_queue_t *queue, const ws_join_request_t *request, void *handle);

// Removes the worker with this id, if it is there, and frees its blocks for others.
void ws_queue_leave(ws_queue_t *queue, uint64_t worker_id, ws_leave_reason_t reason);

// Takes a heartbeat, which lists the worker's leases in `lease_ids`, an array of uint64_t at any
// alignment. A resting worker has handed all its leases back.
void ws_queue_heartbeat(ws_queue_t *queue, ws_queue_worker_t *worker, bool is_resting,
                        const void *lease_ids, size_t count);

// Takes the tallies of consecutive blocks. They are ignored unless the worker owes those blocks on
// that lease.
void ws_queue_result(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                     uint64_t first_block, const void *tallies, size_t bytes, uint64_t compute_us);

// Takes the news that a block cannot be computed. It is ignored unless the worker owes that block
// on that lease.
void ws_queue_failure(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                      uint64_t block, const char *why);

// Excludes a worker that cannot run a lease from that lease's job. It is asked again after a pause,
// and then ever more rarely. Returns whether the reason is new, and so worth telling the user.
bool ws_queue_decline(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                      const char *why);

// A worker that is kept out of one job.
typedef struct {
    const ws_account_t *account;
    char *why;
    int64_t since_ms; // on the queue's clock
    int64_t until_ms; // 0 while the worker is trying again
} ws_exclusion_t;

// Returns the job's exclusions, and their number in `count`. They are valid until the next event.
const ws_exclusion_t *ws_queue_exclusions(const ws_queue_t *queue, const ws_job_t *job,
                                          size_t *count);

// The last message of a piece's result. A large result sends its earlier parts first.
typedef struct {
    uint64_t lease_id, offset;
    ws_bytes_t end; // the bytes from `offset` on
    uint64_t compute_us, latency_us;
    ws_bytes_t shard_us; // of a region: a uint32_t for each shard, at any alignment
} ws_piece_result_t;

// Takes a part of a piece's result. Parts must come in order; after a gap the piece is lent again.
void ws_queue_part(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id, uint64_t offset,
                   ws_bytes_t part);

// Takes the end of a piece's result, and closes its lease.
void ws_queue_piece_result(ws_queue_t *queue, ws_queue_worker_t *worker,
                           const ws_piece_result_t *report);

// Decides the oldest dispute by the referee's result, which is empty if the referee could not
// compute it.
void ws_queue_verdict(ws_queue_t *queue, ws_reader_t result);

// Lets time pass, gives up what is overdue, recalls needless leases and lends to those who have
// room. Call it after each batch of events, and at least every 100 ms.
void ws_queue_tick(ws_queue_t *queue, int64_t now_ms);

// Returns the accounts of the workers, including those that have gone.
const ws_ledger_t *ws_queue_ledger(const ws_queue_t *queue);

// Returns what the workers have spent on the job's point at `position` since the job was loaded.
ws_cost_t ws_queue_point_cost(const ws_queue_t *queue, const ws_job_t *job, size_t position);

// The times of a coupled point, on a thread of average speed.
typedef struct {
    double opening_us;   // of a replica's first window, which also builds the network
    double window_us;    // of a later one; 0 until one has come back
    double under_way_us; // that workers have spent on windows which have not come back yet
} ws_window_costs_t;

// Returns what has been measured of the job's coupled point at `position`.
ws_window_costs_t ws_queue_window_costs(const ws_queue_t *queue, const ws_job_t *job,
                                        size_t position);

// What became of the blocks that the workers computed for a job.
typedef struct {
    uint64_t kept_blocks;
    uint64_t dropped_blocks;   // beyond the stop
    uint64_t checked_blocks;   // a second time, as spot checks
    uint64_t repeated_blocks;  // a second time, for a straggler
    uint64_t discarded_blocks; // with a wrong machine's
    uint64_t recalled_blocks;  // lent beyond the stop, and recalled before they came back
    // Lencse's r_h: the work that was kept, over the time multiplied by the workers' summed speed.
    // It presumes that the job was alone in the queue.
    double relative_speed_up;
} ws_block_usage_t;

// Returns what has become of the job's blocks so far.
ws_block_usage_t ws_queue_block_usage(const ws_queue_t *queue, const ws_job_t *job);

// Sums over the leases of one kind. The bytes are those of both directions.
typedef struct {
    uint64_t leases, results, bytes;
    double windows, compute_us, latency_us;
} ws_lease_totals_t;

// How a job's coupled points have used the farm. It presumes that the job was alone.
typedef struct {
    ws_lease_totals_t shards, spans;
    double offered_us; // the threads' time while replicas were under way
    double busy_us;    // the part of it that they spent computing
    double narrow_us;  // the part of it in which there were fewer replicas than threads
    size_t threads;    // the most at once
} ws_coupling_t;

// Returns how the job's coupled points have used the farm so far.
ws_coupling_t ws_queue_coupling(const ws_queue_t *queue, const ws_job_t *job);
