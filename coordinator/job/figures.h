// The export columns that follow from a tally.
#pragma once

#include "sweep/figures/intervals.h"

typedef struct {
    char name[80];
    bool is_standard; // the same for every model
    bool is_count;
    bool may_need_batches; // it is the end of an interval, which one tally may not be enough for
    int estimate;          // its number in sweep/figures/intervals.h, or -1 for a count or an end
    uint64_t count;
    double value; // NaN: none
} ws_figure_t;

// Returns the standard figures, the model's own, and four for each histogram, with the ends of
// their intervals. Those that need batches are NaN. Which figures there are depends on the model
// alone. Release them with free().
ws_figure_t *ws_figures_new(const ws_point_t *point, const ws_cell_t *tally, size_t *count);

// Returns the same list, with the values and the ends that ws_intervals_new has given.
ws_figure_t *ws_figures_of_intervals(const ws_point_t *point, const ws_cell_t *tally,
                                     const ws_interval_t *intervals, size_t *count);
