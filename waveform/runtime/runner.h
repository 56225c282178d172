// A point's model, prepared for one thread.
#pragma once

#include "waveform/runtime/piece.h"
#include "waveform/runtime/point.h"
#include "waveform/runtime/snapshot.h"

typedef struct ws_runner ws_runner_t;

// Returns NULL on failure. The point may be destroyed afterwards.
ws_runner_t *ws_runner_new(const ws_point_t *point, ws_error_t *error);
void ws_runner_destroy(ws_runner_t *runner);

// For the blocks that follow. The tally of an abandoned block means nothing.
void ws_runner_watch(ws_runner_t *runner, ws_watcher_t watcher);

// Computes what table entry `index` stands for, and overwrites `tally`: one block of an
// independent model, or one whole replica of a coupled one.
bool ws_runner_run(ws_runner_t *runner, uint64_t index, const ws_xoshiro_t *entry, ws_cell_t *tally,
                   ws_error_t *error);

// Is asked after each window of a span whether to end it there. It may be left zeroed.
typedef struct {
    bool (*is_enough)(void *context);
    void *context;
} ws_span_limit_t;

// Checks a piece, which may come from outside, computes it, and overwrites `result`.
bool ws_runner_run_piece(ws_runner_t *runner, uint64_t replica, const ws_xoshiro_t *entry,
                         const ws_piece_t *piece, ws_span_limit_t limit, ws_buffer_t *result,
                         ws_error_t *error);

// What an exchange gives to the shards. Start it zeroed.
typedef struct {
    ws_buffer_t broadcast, *inputs;
    size_t input_count;
} ws_handout_t;

void ws_handout_clear(ws_handout_t *handout);

// Runs the exchange at which `from` stands. `to`, which may be the same or zeroed, then stands at
// the next one, but lacks the shards' outputs and tallies. After the last, the replica has ended.
bool ws_runner_exchange(ws_runner_t *runner, uint64_t replica, const ws_xoshiro_t *entry,
                        const ws_snapshot_t *from, ws_snapshot_t *to, ws_handout_t *handout,
                        ws_error_t *error);

// What this machine gives for the model's probes.
bool ws_runner_answer(const ws_model_t *model, ws_hash_text_t *answer, ws_error_t *error);
