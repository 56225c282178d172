// A point's model, prepared for one thread.
#pragma once

#include "waveform/point.h"

typedef struct ws_runner ws_runner_t;

// Returns NULL on failure. The point may be destroyed afterwards.
ws_runner_t *ws_runner_new(const ws_point_t *point, ws_error_t *error);
void ws_runner_destroy(ws_runner_t *runner);

// Computes what table entry `index` stands for, and overwrites `tally`: one block of an
// independent model, or one whole replica of a coupled one.
bool ws_runner_run(ws_runner_t *runner, uint64_t index, const ws_xoshiro_t *entry, ws_cell_t *tally,
                   ws_error_t *error);
