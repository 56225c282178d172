// The confidence interval of every figure. Figures are numbered as the estimates of
// waveform/runtime/estimates.h are: the FER, the BER, the model's own, and those of its histograms.
#pragma once

#include "common/interval.h"
#include "sweep/figures/batches.h"

typedef enum {
    WS_FROM_COUNTS,   // the FER and the BER of independent frames
    WS_FROM_MODEL,    // the model has the figures NAME_low and NAME_high
    WS_FROM_BATCHES,  // the spread between batches of blocks
    WS_FROM_REPLICAS, // the spread between replicas: every figure of a coupled model
    WS_NO_INTERVAL,   // it is fixed, or is itself the end of an interval
} ws_interval_source_t;

// Returns where the interval of a figure comes from.
ws_interval_source_t ws_interval_source(const ws_model_t *model, size_t figure);

// Returns whether a figure that has a value for this tally takes its interval from batches. A
// plug-in is not asked for its values, and is taken to have all.
bool ws_tally_needs_batches(const ws_point_t *point, const ws_cell_t *tally);

// Returns the figure of this name, or -1. `bler` and `per` stand for `fer` unless the model has
// them.
int ws_figure_find(const ws_model_t *model, const char *name);

// Finds a figure that has an interval, or fails with a message that lists those.
bool ws_figure_require(const ws_model_t *model, const char *name, size_t *figure,
                       ws_error_t *error);

// Returns whether a column of this name holds an error rate.
bool ws_is_error_rate(const char *name);

// Returns the point's throughput if this figure is that or its share, which has a peak of 1.
// Otherwise it returns one without a name.
ws_throughput_t ws_throughput_of(const ws_point_t *point, size_t figure);

// Returns the figure that is the point's throughput if it has HARQ, and otherwise -1.
int ws_harq_throughput(const ws_point_t *point);

// Returns whether the figure's interval is taken from batches when a sweep asks about that figure,
// once there are WS_LEAST_SPREAD_BLOCKS. That also holds for the throughput with HARQ.
bool ws_figure_needs_batches(const ws_point_t *point, size_t figure);

// Computes every figure with its interval. `is_asked` says whether the sweep asks about the
// throughput. Ends that are unknown are NaN. Release the array with free().
ws_interval_t *ws_intervals_new(const ws_point_t *point, const ws_batches_t *batches,
                                bool is_asked);
