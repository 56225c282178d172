// Estimates the covariance of noise and interference between the receive antennas, for interference
// rejection combining (IRC). It averages an estimate's residuals over each few PRBs. So few samples
// give a rough matrix, so it is shrunk towards white noise as far as chance can explain it, in the
// manner of Ledoit and Wolf. An object serves one thread.
#pragma once

#include "waveform/ch_estimation/pilots.h"

typedef struct ws_covariance ws_covariance_t;

// Creates an estimator for an allocation of so many subcarriers from this PRB of the carrier on.
ws_covariance_t *ws_covariance_new(size_t antennas, size_t first_prb, size_t subcarriers);

// Frees the estimator, which may be NULL.
void ws_covariance_destroy(ws_covariance_t *covariance);

// Returns 1 if the noise cannot be told from white. Otherwise it returns the share of its power
// that combining cannot reject, and writes each subcarrier's Cholesky factor for a mean noise power
// of 1, as `whiten` in plane_algebra.h takes it.
float ws_covariance_estimate(ws_covariance_t *self, const ws_estimate_t *estimate,
                             ws_planes_t factor);
