// Keeps the meaning of older sweeps when a key comes to apply to more choices. `transmissions`, for
// one, first applied only with code = nr-ldpc, and a sweep of several codes ran the others without
// HARQ. Such a sweep must give the same points today; see `late_choices` in ws_model_t.
#pragma once

#include "sweep/series.h"

// Returns the choices whose points ignore this parameter's setting in `series`, as bits like those
// of `needs_choices`. That is none unless the setting also reaches another choice that it applies
// to, in any of the sweep's `all` series, or the command line picks the choice for the file.
uint32_t ws_ignoring_choices(const ws_series_t *series, size_t param_index, const ws_series_t *all,
                             size_t count);

// Returns the position of the parameter that this one needs.
size_t ws_needed_param(const ws_model_t *model, size_t param_index);

// Returns whether the parameter has gained choices of its own. Its earlier ones are then of no use
// to the points that ignore them.
static inline bool ws_has_late_values(const ws_model_t *model, size_t param_index) {
    return model->late_values && model->late_values[param_index];
}
