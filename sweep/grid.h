// Expands settings into a sweep's points. The series come in the order of their sections. Within a
// series the seed varies slowest, then the model's parameters in their own order, and the SNR
// fastest.
#pragma once

#include "sweep/settings.h"
#include "sweep/sweep.h"

// Checks every key, value and combination, and creates the sweep. `models` ends with NULL. Returns
// NULL on failure.
ws_sweep_t *ws_grid_expand(const ws_settings_t *settings, const ws_model_t *const *models,
                           ws_error_t *error);

// Is asked after each point whether the sweep may grow further. It may be left zeroed.
typedef struct {
    bool (*may_grow)(void *context, const ws_sweep_t *sweep, ws_error_t *error);
    void *context;
} ws_grid_watcher_t;

// Creates the sweep as ws_grid_expand does, but also fails when the watcher does.
ws_sweep_t *ws_grid_expand_watched(const ws_settings_t *settings, const ws_model_t *const *models,
                                   ws_grid_watcher_t watcher, ws_error_t *error);
