// The least-squares estimator. Each pair of neighbouring pilots gives one value for each of their
// layers. Straight lines join those within a precoder's bundle, and then run through the symbols.
// The noise is measured by second differences along the subcarriers.
#pragma once

#include "waveform/ch_estimation/pilots.h"

// Writes the estimate, whose shape is set.
void ws_least_squares_estimate(const ws_pilots_t *pilots, const ws_bundles_t *bundles,
                               ws_estimate_t *estimate);
