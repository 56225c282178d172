// Expands a submitted sweep into its points, and so checks it. That may take long, or hang in the
// import of a user's model, so each check has a thread of its own.
#pragma once

#include "sweep/input/input.h"

#include <stdatomic.h>

// The memory that the points of all sweeps take, including those of checks under way.
typedef struct {
    atomic_size_t used_bytes;
    size_t limit_bytes;
} ws_point_budget_t;

typedef struct ws_sweep_check ws_sweep_check_t;

// Starts to check the input, and takes over its bytes. A sweep is refused as soon as it takes more
// of the budget than it leaves free, so that a smaller sweep always finds room.
ws_sweep_check_t *ws_sweep_check_new(ws_sweep_input_t input, ws_point_budget_t *budget);

// Frees the check and its sweep, and returns their memory to the budget. If the check is not done,
// this may wait a second for a model. Accepts NULL.
void ws_sweep_check_destroy(ws_sweep_check_t *check);

// Makes the check end soon, without a sweep.
void ws_sweep_check_abandon(ws_sweep_check_t *check);

// Returns whether the check has ended.
bool ws_sweep_check_is_done(ws_sweep_check_t *check);

// Returns the sweep of a check that is done, or NULL if it was refused. The check owns the sweep.
ws_sweep_t *ws_sweep_check_sweep(const ws_sweep_check_t *check);

// Returns why a check that is done has refused its sweep.
const ws_error_t *ws_sweep_check_error(const ws_sweep_check_t *check);

// Returns whether a check that is done has refused its sweep only because other sweeps take the
// memory at present.
bool ws_sweep_check_lacks_room(const ws_sweep_check_t *check);

// Returns the models' warnings about an accepted sweep, as lines.
const char *ws_sweep_check_warnings(const ws_sweep_check_t *check);

// Returns the input that the check was started on.
const ws_sweep_input_t *ws_sweep_check_input(const ws_sweep_check_t *check);
