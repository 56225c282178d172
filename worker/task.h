// One lease on a worker, and the computing of it.
#pragma once

#include "protocol/state_parts.h"
#include "waveform/runtime/runner.h"

// What a thread keeps between tasks: the model prepared for the last point. Start it zeroed, with
// `models` and `cache` set.
typedef struct {
    const ws_model_t *const *models;
    ws_shard_cache_t *cache;
    const ws_model_t *model; // of the runner
    ws_runner_t *runner;
    ws_hash_t identity;
    char *settings; // they also have the values that are no part of the identity
    size_t tally_cells;
    ws_buffer_t result; // of the last piece, kept for its memory
    // The end of the last result; set it to 0 when the thread waits for work. On a shared core a
    // thread tends to lose its turn just as it sends, and that time belongs to its speed too.
    int64_t busy_since_us;
} ws_prepared_t;

// Releases the prepared model, and leaves the structure ready for another point.
void ws_prepared_clear(ws_prepared_t *prepared);

typedef struct ws_task ws_task_t;

// Creates a task from a copy of a WS_LEASE or a WS_PIECE_LEASE message. It takes over the two
// buffers, which are empty for a WS_LEASE.
ws_task_t *ws_task_new(const ws_message_t *lease, ws_buffer_t broadcast, ws_buffer_t state);

// Releases a task that is not running. Does nothing for NULL.
void ws_task_destroy(ws_task_t *task);

// Returns the id of the task's lease.
uint64_t ws_task_lease_id(const ws_task_t *task);

// Takes a reference to each of the task's attachments that the process has, and returns the hash of
// one that it lacks. Returns NULL once it has all, and the task may run.
const ws_hash_t *ws_task_missing_file(ws_task_t *task);

// Makes the task stop within its block. It is safe while another thread runs the task.
void ws_task_cancel(ws_task_t *task);

// Makes a span end after the window under way. It is safe while another thread runs the task.
void ws_task_wrap_up(ws_task_t *task);

// Returns whether the task has been cancelled. Any thread may call it.
bool ws_task_is_cancelled(const ws_task_t *task);

// Computes the blocks in order, and passes the messages with their results, a WS_FAILURE or a
// WS_DECLINE to `send`.
void ws_task_run(ws_task_t *task, ws_prepared_t *prepared, ws_send_fn *send, void *context);
