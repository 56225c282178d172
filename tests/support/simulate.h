// Models run in this process, without the farm. Any error ends the program.
#pragma once

#include "waveform/runtime/runner.h"

// Creates a point. `format` gives its settings, separated by spaces: "code=conv ebn0_db=%g".
ws_point_t *point_of(const char *model, uint64_t seed, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Returns why the model refuses these settings, or "" if it takes them.
const char *refusal_of(const char *model, const char *settings);

typedef struct {
    ws_cell_t tally[WS_STANDARD_CELLS + 12]; // its first cells
    ws_hash_t digest;
    ws_shape_t shape;
} outcome_t;

// Folds blocks until there are `frame_errors` or `max_blocks`, and destroys the point.
outcome_t simulate_until(ws_point_t *point, uint64_t frame_errors, uint64_t max_blocks);

// Folds the first `blocks` blocks, and destroys the point.
outcome_t simulate(ws_point_t *point, uint64_t blocks);

// Computes one block, and returns its frame errors.
uint64_t frame_errors_of_block(ws_runner_t *runner, uint64_t seed, uint64_t block);

// Returns the frame error rate.
double fer_of(const outcome_t *outcome);

// Returns the bit error rate.
double ber_of(const outcome_t *outcome);
