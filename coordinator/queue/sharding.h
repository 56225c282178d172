// Decides how each replica of a coupled point goes on: in a span of whole windows on one thread, or
// with one window cut into shards for several threads. It also sizes the spans. Shards that keep
// their state on the workers are lent by regions/.
#pragma once

#include "coordinator/queue/state.h"

// Returns how long the worker is expected to take for the piece, or 0 if that is not known yet.
double ws_sharding_piece_us(const ws_queue_worker_t *worker, ws_work_item_t item);

// Counts the threads that the job's replicas leave idle, and adds `passed_ms` to the job's
// statistics. Each tick calls it before it lends.
void ws_sharding_count_threads(const ws_queue_t *queue, ws_queued_job_t *queued, int64_t passed_ms);

// Lends one piece of the point at the job's cursor, to this worker or to a faster one that is idle.
// Returns whether there was one to lend.
bool ws_sharding_lend(ws_queue_t *queue, ws_queued_job_t *queued, ws_queue_worker_t *worker);

// Asks for the long spans to end early whose replicas idle threads could share.
void ws_sharding_wrap_up_spans(ws_queue_t *queue);

// Asks the worker to end its oldest long span early, so that a thread comes free. It does nothing
// if one is already ending.
void ws_sharding_make_room(ws_queue_t *queue, const ws_queue_worker_t *worker);

// Learns the cost of a window or a shard from a piece that covered `window_count` windows. If a
// span has ended early, it is shortened to what was computed.
void ws_sharding_note_result(const ws_queue_worker_t *worker, ws_work_item_t item,
                             uint64_t window_count, double compute_us);
