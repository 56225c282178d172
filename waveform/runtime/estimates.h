// The values that a tally estimates: the two error rates, the model's figures, and four for each
// histogram. A replica's tally ends with the moments of each, so a sum of replicas has their
// spread.
#pragma once

#include "waveform/model.h"

enum { WS_ESTIMATE_FER, WS_ESTIMATE_BER, WS_STANDARD_ESTIMATES };

typedef struct {
    char text[72];
    bool is_signed; // of a histogram that reaches below 0
} ws_estimate_name_t;

size_t ws_estimate_count(const ws_model_t *model);
ws_estimate_name_t ws_estimate_name(const ws_model_t *model, size_t estimate);

// The model's, with a point's series and moments.
ws_layout_t ws_layout_of(const ws_model_t *model, const ws_shape_t *shape);

// The first cell of an estimate's moments; 0 for an unused figure, which has none.
size_t ws_estimate_moments(const ws_model_t *model, const ws_layout_t *layout, size_t estimate);

// NaN stands for none. Release with free().
double *ws_estimates_new(const ws_model_t *model, const ws_params_t *params,
                         const ws_layout_t *layout, const ws_cell_t *tally);

// Writes the moments of a replica that has ended.
void ws_estimates_close_replica(const ws_model_t *model, const ws_params_t *params,
                                const ws_layout_t *layout, ws_cell_t *tally);
