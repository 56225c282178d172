// A runner computes the blocks of one point on one thread. It holds what the model has prepared.
#pragma once

#include "waveform/runtime/point.h"
#include "waveform/runtime/region.h"
#include "waveform/runtime/snapshot.h"

typedef struct ws_runner ws_runner_t;

// Prepares the point's model, or returns NULL on failure. The point may be destroyed afterwards.
ws_runner_t *ws_runner_new(const ws_point_t *point, ws_error_t *error);

// Destroys a runner, which may be NULL.
void ws_runner_destroy(ws_runner_t *runner);

// Sets the watcher for the blocks that follow. The tally of an abandoned block means nothing.
void ws_runner_watch(ws_runner_t *runner, ws_watcher_t watcher);

// Sets the cache in which regions keep their states. It must outlive the runner.
void ws_runner_use_cache(ws_runner_t *runner, ws_shard_cache_t *cache);

// Computes block `index` of an independent model, or the whole replica `index` of a coupled one,
// and overwrites `tally`. `entry` is that entry of the seed table.
bool ws_runner_run(ws_runner_t *runner, uint64_t index, const ws_xoshiro_t *entry, ws_cell_t *tally,
                   ws_error_t *error);

// Ends a span early: `is_enough` is asked after each window. It may be left zeroed.
typedef struct {
    bool (*is_enough)(void *context);
    void *context;
} ws_span_limit_t;

// Checks a piece, which may come from outside, computes it, and overwrites `result`.
bool ws_runner_run_piece(ws_runner_t *runner, uint64_t replica, const ws_xoshiro_t *entry,
                         const ws_piece_t *piece, ws_span_limit_t limit, ws_buffer_t *result,
                         ws_error_t *error);

// Returns the microseconds that each shard of the last piece took, as uint32_t, if it was a region.
ws_reader_t ws_runner_shard_times(const ws_runner_t *runner);

// What an exchange gives to the shards. Start it zeroed.
typedef struct {
    ws_buffer_t broadcast, *inputs;
    size_t input_count;
} ws_handout_t;

// Frees the buffers, and leaves the handout zeroed.
void ws_handout_clear(ws_handout_t *handout);

// Runs the exchange that follows the snapshot `from`. It writes the shards' inputs to `handout`,
// and the next snapshot to `to`, which may be `from` or zeroed. That snapshot still lacks the
// shards' outputs and tallies. After the last exchange, the replica has ended.
bool ws_runner_exchange(ws_runner_t *runner, uint64_t replica, const ws_xoshiro_t *entry,
                        const ws_snapshot_t *from, ws_snapshot_t *to, ws_handout_t *handout,
                        ws_error_t *error);

// Computes the model's probes on this machine, and gives the hash to compare with its
// `known_answer`.
bool ws_runner_answer(const ws_model_t *model, ws_hash_text_t *answer, ws_error_t *error);

enum { WS_MAX_PROBES = 128 };

// The hash after each probe, which is the `known_answer` of a version whose list ended there.
typedef struct {
    ws_hash_text_t after_probe[WS_MAX_PROBES], last;
    size_t count;
} ws_answers_t;

// Computes the model's probes as ws_runner_answer does, and gives the hash after each.
bool ws_runner_answers(const ws_model_t *model, ws_answers_t *answers, ws_error_t *error);
