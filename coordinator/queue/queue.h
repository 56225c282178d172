// The run queue: it lends the blocks of its jobs to workers, and checks what comes back. It is a
// pure state machine. Events and the time go in and actions come out, so that a test can drive it
// through any fault.
#pragma once

#include "coordinator/job/job.h"
#include "coordinator/queue/ledger.h"
#include "waveform/runtime/piece.h"

enum { WS_MAX_WORKERS = 4096 };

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

typedef enum {
    WS_LEFT,    // or was replaced
    WS_DIED,    // of an unknown cause, so its leases may be to blame
    WS_CRASHED, // by a fault within the program
    WS_FELL_SILENT,
    WS_WAS_WRONG,
} ws_leave_reason_t;

// `handle` is what the worker joined with. Actions must not call back into the queue.
typedef struct {
    void *context;
    void (*lend)(void *context, void *handle, const ws_lease_t *lease);
    void (*recall)(void *context, void *handle, uint64_t lease_id);
    void (*wrap_up)(void *context, void *handle, uint64_t lease_id);       // a span is to end early
    void (*forget)(void *context, void *handle, ws_leave_reason_t reason); // the member is gone
    // Two workers disagree. Compute the block, or the piece unless it is NULL, and call
    // ws_queue_verdict; until then all stays valid, and there is no other request.
    void (*ask_referee)(void *context, const ws_point_t *point, uint64_t block,
                        const ws_piece_t *piece);
    // The machine got this block wrong. Remove from storage all that depends on the machine; but if
    // the point runs users' code, only of the points that run that code.
    void (*discard)(void *context, const char *machine, const ws_point_t *point, uint64_t block);
} ws_queue_actions_t;

typedef struct ws_queue ws_queue_t;
typedef struct ws_queue_worker ws_queue_worker_t; // a worker that has joined

// The seed should be random, so that no result meant for an earlier queue fits this one, and no
// worker can tell which blocks are checked.
ws_queue_t *ws_queue_new(uint64_t seed, ws_queue_actions_t actions);
void ws_queue_destroy(ws_queue_t *queue);

// Jobs get equal shares of the workers' time. Remove a job before destroying it.
void ws_queue_add(ws_queue_t *queue, ws_job_t *job);
void ws_queue_remove(ws_queue_t *queue, const ws_job_t *job);

// A paused job has its leases recalled and gets no more. It is still reloaded after a discard.
void ws_queue_set_paused(ws_queue_t *queue, const ws_job_t *job, bool is_paused);

// The jobs share so much memory for their points under way; see ws_job_limit_memory. A replica
// fails if its state alone is larger.
void ws_queue_limit_memory(ws_queue_t *queue, size_t bytes);

// Calls ws_job_save_progress for each job, and saves the checkpoints that are due and the workers'
// shares. The second saves only those.
void ws_queue_save_progress(const ws_queue_t *queue);
void ws_queue_save_work(const ws_queue_t *queue);

// Counts the results, and the blocks that were found to kill.
uint64_t ws_queue_advances(const ws_queue_t *queue);

// Whether all its points have ended and are saved, and no verdict is awaited that could open them
// again.
bool ws_queue_has_finished(const ws_queue_t *queue, const ws_job_t *job);

typedef struct {
    uint64_t worker_id;
    ws_machine_t machine;
    size_t threads;
    bool is_resting;
    bool is_local; // the coordinator's own program on its own machine, which needs no probation
} ws_join_request_t;

bool ws_queue_shuts_out(const ws_queue_t *queue, const ws_join_request_t *request);

// Replaces a member with the same id. Returns NULL if the worker is shut out or the queue is full.
ws_queue_worker_t *ws_queue_join(ws_queue_t *queue, const ws_join_request_t *request, void *handle);
void ws_queue_leave(ws_queue_t *queue, uint64_t worker_id, ws_leave_reason_t reason);

// A resting worker has handed its leases back. `lease_ids` is an array of uint64_t at any
// alignment.
void ws_queue_heartbeat(ws_queue_t *queue, ws_queue_worker_t *worker, bool is_resting,
                        const void *lease_ids, size_t count);

// Both are ignored unless they are about blocks that the member owes on a lease that it holds.
void ws_queue_result(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                     uint64_t first_block, const void *tallies, size_t bytes, uint64_t compute_us);
void ws_queue_failure(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                      uint64_t block, const char *why);

// The member cannot run the code of that lease, and sits the job out. It is asked again after 10 s,
// and then ever more rarely. Returns whether that is news.
bool ws_queue_decline(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id,
                      const char *why);

typedef struct {
    const ws_account_t *account;
    char *why;
    int64_t since_ms, until_ms; // on the queue's clock; the second is 0 while it is asked again
} ws_exclusion_t;

// Those of the members that sit the job out, until the next event.
const ws_exclusion_t *ws_queue_exclusions(const ws_queue_t *queue, const ws_job_t *job,
                                          size_t *count);

// A piece's result may come in parts, in order. After a gap the piece is lent again.
typedef struct {
    uint64_t lease_id, offset;
    ws_bytes_t end; // what follows the parts
    uint64_t compute_us, latency_us;
} ws_piece_result_t;

void ws_queue_part(ws_queue_t *queue, ws_queue_worker_t *worker, uint64_t lease_id, uint64_t offset,
                   ws_bytes_t part);
void ws_queue_piece_result(ws_queue_t *queue, ws_queue_worker_t *worker,
                           const ws_piece_result_t *report);

// The referee's tally, or its result of the piece; empty if it could not compute it.
void ws_queue_verdict(ws_queue_t *queue, ws_reader_t result);

// Lets time pass, gives up what is overdue, recalls needless leases and lends to those who have
// room. Call it after each batch of events, and at least every 100 ms.
void ws_queue_tick(ws_queue_t *queue, int64_t now_ms);

const ws_ledger_t *ws_queue_ledger(const ws_queue_t *queue);

// Returns what the workers have spent on the job's point at `position` since the job was loaded.
ws_cost_t ws_queue_point_cost(const ws_queue_t *queue, const ws_job_t *job, size_t position);

// What became of the blocks that the workers computed for a job.
typedef struct {
    uint64_t kept_blocks;
    uint64_t dropped_blocks;   // beyond the stop
    uint64_t checked_blocks;   // a second time, as spot checks
    uint64_t repeated_blocks;  // a second time, for a straggler
    uint64_t discarded_blocks; // with a wrong machine's
    uint64_t recalled_blocks;  // lent beyond the stop, and recalled before they came back
    // Lencse's r_h: the kept work over time x summed speed. It presumes that the job was alone.
    double relative_speed_up;
} ws_block_usage_t;

ws_block_usage_t ws_queue_block_usage(const ws_queue_t *queue, const ws_job_t *job);

// The leases of one kind. All are sums, and the bytes are those of both directions.
typedef struct {
    uint64_t leases, results, bytes;
    double windows, compute_us, latency_us;
} ws_lease_totals_t;

// How a job's coupled points have used the farm. It presumes that the job was alone.
typedef struct {
    ws_lease_totals_t shards, spans;
    double offered_us, busy_us; // the threads' time while replicas were under way, and its use
    double narrow_us;           // that in which there were fewer replicas than threads
    size_t threads;             // the most at once
} ws_coupling_t;

ws_coupling_t ws_queue_coupling(const ws_queue_t *queue, const ws_job_t *job);
