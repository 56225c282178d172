// One lease on a worker, and the computing of it.
#pragma once

#include "protocol/state_parts.h"
#include "waveform/runtime/runner.h"

// What a thread keeps between tasks: the model prepared for the last point. Start it zeroed, with
// `models` set.
typedef struct {
    const ws_model_t *const *models;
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

void ws_prepared_clear(ws_prepared_t *prepared);

typedef struct ws_task ws_task_t;

// Copies a WS_LEASE or a WS_PIECE_LEASE message. For the second it takes over the two buffers.
ws_task_t *ws_task_new(const ws_message_t *lease, ws_buffer_t broadcast, ws_buffer_t state);
void ws_task_destroy(ws_task_t *task);

uint64_t ws_task_lease_id(const ws_task_t *task);

// Keeps those of its attachments that the process has. Returns NULL once it has all, and may run.
const ws_hash_t *ws_task_missing_file(ws_task_t *task);

// Safe while another thread runs the task.
void ws_task_cancel(ws_task_t *task);
void ws_task_wrap_up(ws_task_t *task);
bool ws_task_is_cancelled(const ws_task_t *task);

// Computes the blocks in order, and passes the messages with their results, a WS_FAILURE or a
// WS_DECLINE to `send`.
void ws_task_run(ws_task_t *task, ws_prepared_t *prepared, ws_send_fn *send, void *context);
