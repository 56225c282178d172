// Expands settings into a sweep: series in the order of their sections, and within one the seed
// varying slowest, then the model's parameters in their own order, and the SNR fastest.
#pragma once

#include "cli/settings.h"
#include "coordinator/sweep.h"

// Checks every key, value and combination. `models` ends with NULL. Returns NULL on failure.
ws_sweep_t *ws_grid_expand(const ws_settings_t *settings, const ws_model_t *const *models,
                           ws_error_t *error);
