// A region is a run of consecutive shards that one thread computes for one window. Their states
// stay in the worker's cache, so its lease and its result carry only what the exchange handles.
//
// A worker that lacks a shard's state replays the shard. It starts from the last input that had all
// the state, and computes each window since from its input and its broadcast. So any worker can
// compute any region, and all give the same result.
//
// - The piece's broadcast has a section for each of the latest windows, with its own last.
// - Its state has, for each shard, a ws_shard_request_t and then a section with each input.
// - Its result is that of a shard (piece.h). The output in it has a section for each shard, and
//   then a hash. A worker that was wrongly thought to have the states answers with no bytes.
//
// Each window's broadcast, the state and the result are packed by common/repeat_code.h.
#pragma once

#include "waveform/runtime/piece.h"
#include "waveform/runtime/shard_cache.h"

// What is asked of one shard of a region.
typedef struct {
    uint32_t window_count; // the inputs that follow; the last is that of the piece's window
    uint16_t is_cached;    // the state is in the cache, and not in the first input
    uint16_t is_returned;  // the new state is to go to the output, and not to the cache
} ws_shard_request_t;

// What a thread needs to compute regions. Start it zeroed, and set the first four fields.
typedef struct {
    const ws_model_t *model;
    void *prepared;
    const ws_layout_t *layout;
    ws_shard_cache_t *cache; // may be NULL

    ws_buffer_t shard_us; // of the last region, a uint32_t for each shard; a replay does not count
    ws_buffer_t requests, broadcast, output, kept, result;
    ws_cell_t *replayed_tally;
} ws_region_runner_t;

// Frees the runner's buffers.
void ws_region_runner_clear(ws_region_runner_t *runner);

// Computes a region whose window and shards the replica has, and appends its result. `block` gives
// the entry, the replica, the watcher and a zeroed tally.
bool ws_region_run(ws_region_runner_t *runner, ws_block_t block, const ws_piece_t *piece,
                   ws_buffer_t *result, ws_error_t *error);

// Splits a region's result into the sections of its shards' outputs and its packed tally, which
// point into `scratch`. Fails if the bytes are no result of so many shards.
bool ws_region_result_open(ws_reader_t result, const ws_layout_t *layout, uint32_t shard_count,
                           ws_buffer_t *scratch, ws_reader_t *outputs, ws_reader_t *packed_tally);
