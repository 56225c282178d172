// The export columns that follow from a tally.
#pragma once

#include "waveform/runtime/point.h"

typedef struct {
    char name[80];
    bool is_standard; // the same for every model
    bool is_count;
    uint64_t count;
    double value; // NaN: none
} ws_figure_t;

// Returns the standard figures, the model's own, and four for each histogram; in a coupled model
// each comes with its interval. Which figures there are depends on the model alone. Release them
// with free().
ws_figure_t *ws_figures_new(const ws_point_t *point, const ws_cell_t *tally, size_t *count);
