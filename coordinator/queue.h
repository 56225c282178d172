// The run queue: it lends a job's blocks to workers. It is a pure state machine. Events and the
// time go in and actions come out, so that a test can drive it through any fault.
#pragma once

#include "coordinator/job.h"

enum {
    WS_MAX_WORKERS = 4096,
    // A worker, or a lease, that is not heard of for this long is given up.
    WS_SILENCE_MS = 10000,
};

typedef struct {
    uint64_t id;
    size_t position; // of the point in its sweep
    uint64_t first_block, block_count;
} ws_lease_t;

// `handle` is what the worker joined with. Actions must not call back into the queue.
typedef struct {
    void *context;
    void (*lend)(void *context, void *handle, const ws_lease_t *lease);
    void (*recall)(void *context, void *handle, uint64_t lease_id);
    void (*forget)(void *context, void *handle); // the member is gone
} ws_queue_actions_t;

typedef struct ws_queue ws_queue_t;
typedef struct ws_member ws_member_t; // a worker that has joined

// `first_lease_id` should be random, so that no result meant for an earlier queue fits this one.
ws_queue_t *ws_queue_new(ws_job_t *job, uint64_t first_lease_id, ws_queue_actions_t actions);
void ws_queue_destroy(ws_queue_t *queue);

// Replaces a member with the same id. Returns NULL when the queue is full.
ws_member_t *ws_queue_join(ws_queue_t *queue, uint64_t worker_id, size_t threads, void *handle);
void ws_queue_leave(ws_queue_t *queue, uint64_t worker_id);

// `lease_ids` is an array of uint64_t at any alignment.
void ws_queue_heartbeat(ws_queue_t *queue, ws_member_t *member, const void *lease_ids,
                        size_t count);

// Ignored unless the tallies are whole and lie within a lease that the member holds.
void ws_queue_result(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id,
                     uint64_t first_block, const void *tallies, size_t bytes, uint64_t compute_us);

void ws_queue_failure(ws_queue_t *queue, ws_member_t *member, uint64_t lease_id, const char *why);

// Lets time pass, gives up what is overdue, recalls needless leases and lends to those who have
// room. Call it after each batch of events, and at least every 100 ms.
void ws_queue_tick(ws_queue_t *queue, int64_t now_ms);
