// Models run in this process, without the farm. Any error ends the program.
#pragma once

#include "waveform/runtime/runner.h"

// `format` gives settings separated by spaces: "code=conv ebn0_db=%g".
ws_point_t *point_of(const char *model, uint64_t seed, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Why the model refuses such settings; "" if it does not.
const char *refusal_of(const char *model, const char *settings);

typedef struct {
    ws_cell_t tally[WS_STANDARD_CELLS + 8]; // its first cells
    ws_hash_t digest;
    ws_shape_t shape;
} outcome_t;

// Folds blocks until there are `frame_errors` or `max_blocks`, and destroys the point.
outcome_t simulate_until(ws_point_t *point, uint64_t frame_errors, uint64_t max_blocks);
outcome_t simulate(ws_point_t *point, uint64_t blocks);

uint64_t frame_errors_of_block(ws_runner_t *runner, uint64_t seed, uint64_t block);

double fer_of(const outcome_t *outcome);
double ber_of(const outcome_t *outcome);
