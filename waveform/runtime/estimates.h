// The values that a tally estimates: the FER, the BER, the model's figures, and the mean and three
// percentiles of each histogram. A replica's tally ends with the moments of each estimate, so a sum
// of such tallies gives its spread over the replicas.
#pragma once

#include "waveform/model.h"

enum { WS_ESTIMATE_FER, WS_ESTIMATE_BER, WS_STANDARD_ESTIMATES };

typedef struct {
    char text[72];
    bool is_signed; // whether it belongs to a histogram that reaches below 0
} ws_estimate_name_t;

// Returns how many estimates the model has.
size_t ws_estimate_count(const ws_model_t *model);

// Returns the name of an estimate's export column.
ws_estimate_name_t ws_estimate_name(const ws_model_t *model, size_t estimate);

// Returns the layout of a point's tally: the model's, with that point's series and moments.
ws_layout_t ws_layout_of(const ws_model_t *model, const ws_shape_t *shape);

// Returns the first cell of an estimate's moments, or 0 for an unused figure, which has none.
size_t ws_estimate_moments(const ws_model_t *model, const ws_layout_t *layout, size_t estimate);

// Computes all estimates from a tally. One without a value is NaN. Release the array with free().
double *ws_estimates_new(const ws_model_t *model, const ws_params_t *params,
                         const ws_layout_t *layout, const ws_cell_t *tally);

// Writes the moments into the tally of a replica that has ended.
void ws_estimates_close_replica(const ws_model_t *model, const ws_params_t *params,
                                const ws_layout_t *layout, ws_cell_t *tally);
