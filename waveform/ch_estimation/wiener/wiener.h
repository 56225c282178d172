// The two-dimensional Wiener estimator. It knows nothing of the channel beforehand. In each slot it
// takes the range of delays, the Doppler spread, the signal power and the noise power under which
// that slot's pilots are most likely, and applies the linear MMSE filter for those.
//
// The filter works in windows of up to 8 PRBs, which never span two precoders. An object serves one
// thread.
#pragma once

#include "waveform/ch_estimation/pilots.h"

typedef struct ws_wiener ws_wiener_t;

// Creates an estimator for a matrix of receive antennas x layers.
ws_wiener_t *ws_wiener_new(ws_plane_shape_t shape, const ws_bundles_t *bundles);

// Frees the estimator, which may be NULL.
void ws_wiener_destroy(ws_wiener_t *wiener);

// Writes the estimate, which has the same shape.
void ws_wiener_estimate(ws_wiener_t *wiener, const ws_pilots_t *pilots, ws_estimate_t *estimate);

// Filters the same pilots again, for a receiver that will reject all but this share of the noise.
// The estimate's error lies where the interference does and is rejected with it, so a filter for
// the whole noise would smooth too much.
void ws_wiener_refine(ws_wiener_t *wiener, const ws_pilots_t *pilots, float noise_share,
                      ws_estimate_t *estimate);
