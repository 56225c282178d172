// Measures a channel for a report, without error, in the middle of every two PRBs. From that it
// chooses precoders and predicts the SINRs that they give. An object serves one thread.
#pragma once

#include "waveform/ofdm/subcarrier_channel.h"

#include <stdatomic.h>

typedef struct {
    ws_subcarrier_config_t channel; // as the data see it
    size_t first_prb, panel_rows;
    ws_bundles_t bundles; // each starts at an even PRB of the carrier, apart from the first
    float noise_power;
} ws_sounding_config_t;

typedef struct ws_sounding ws_sounding_t;

// Creates the measurement.
ws_sounding_t *ws_sounding_new(const ws_sounding_config_t *config);

// Frees it. It takes NULL.
void ws_sounding_destroy(ws_sounding_t *sounding);

// Measures the channel at this time, for the calls that follow.
void ws_sounding_measure(ws_sounding_t *sounding, double time_s);

// Writes the weights of a ws_precoding_t: the Type I precoder that gives an MMSE receiver the most
// capacity, with one choice of beams for the band and a phase for each subband. Once `is_abandoned`
// is set, any precoder is written; it may be NULL.
void ws_sounding_type1(ws_sounding_t *sounding, size_t layers, const atomic_bool *is_abandoned,
                       ws_planes_t weights);

// Writes likewise the leading right singular vectors of each bundle, at equal powers.
void ws_sounding_svd(ws_sounding_t *sounding, size_t layers, const atomic_bool *is_abandoned,
                     ws_planes_t weights);

// Returns the SINRs of all layers and places behind an MMSE receiver, and sets their number. They
// last until the next call.
const float *ws_sounding_sinrs(ws_sounding_t *sounding, const ws_precoding_t *precoding,
                               size_t *count);
