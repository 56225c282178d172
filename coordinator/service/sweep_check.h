// Sweeps on their way from a client's bytes to checked points. That may take long or, in a model's
// import, hang, so each is checked on a thread of its own.
#pragma once

#include "sweep/input/input.h"

#include <stdatomic.h>

// The memory that the points of all sweeps take, those of checks under way too.
typedef struct {
    atomic_size_t used_bytes;
    size_t limit_bytes;
} ws_point_budget_t;

typedef struct ws_sweep_check ws_sweep_check_t;

// Starts on the input, whose bytes it takes over. A sweep is refused once it takes more of the
// budget than it leaves, so that a smaller one always finds room.
ws_sweep_check_t *ws_sweep_check_new(ws_sweep_input_t input, ws_point_budget_t *budget);

// Frees its sweep too, and returns that to the budget. It may wait a second for a model, unless
// the check is done.
void ws_sweep_check_destroy(ws_sweep_check_t *check);

// Makes it end soon, without a sweep.
void ws_sweep_check_abandon(ws_sweep_check_t *check);

// Whether it has ended. The functions below need one that has.
bool ws_sweep_check_is_done(ws_sweep_check_t *check);

// The sweep, which lasts as long as the check; NULL if it was refused.
ws_sweep_t *ws_sweep_check_sweep(const ws_sweep_check_t *check);

// Why it was refused.
const ws_error_t *ws_sweep_check_error(const ws_sweep_check_t *check);

// Whether it was refused only because other sweeps take the memory now.
bool ws_sweep_check_lacks_room(const ws_sweep_check_t *check);

// The models' warnings about the sweep, as lines.
const char *ws_sweep_check_warnings(const ws_sweep_check_t *check);

// What it was started on.
const ws_sweep_input_t *ws_sweep_check_input(const ws_sweep_check_t *check);
