// The kernels of the Wiener estimator. Their planes run across series: a series is the pilots of
// one window, one antenna and one layer.
#pragma once

#include "waveform/ch_estimation/wiener/priors.h"

// For each mode along the subcarriers, the real covariance between the pilot symbols.
typedef float ws_mode_covariance_t[WS_MAX_PILOT_SYMBOLS][WS_MAX_PILOT_SYMBOLS];

// One mode along the subcarriers together with one along the symbols.
typedef struct {
    float power;  // of the channel in it, under a prior of power 1
    float energy; // that the pilots have in it, summed over the series
    float series;
} ws_joint_mode_t;

typedef struct {
    float snr, noise_power; // of a pilot
    float cost_bits;        // minus the logarithm of the likelihood, apart from a constant
} ws_prior_fit_t;

typedef struct {
    // Projects the pilots, with pilot p of symbol s in plane s * pilots + p, onto the modes, with
    // mode m of symbol s in plane m * symbols + s. It sums their covariances over the series.
    void (*project)(const ws_delay_modes_t *modes, ws_planes_t pilots, size_t symbols,
                    size_t series, ws_planes_t projections, ws_mode_covariance_t *covariances);

    // Finds the SNR and the noise power that make `samples` pilots most likely. `rest` is their
    // energy outside the modes.
    ws_prior_fit_t (*fit)(const ws_joint_mode_t *modes, size_t count, float rest, float samples);
} ws_wiener_kernels_t;

WS_DECLARE_KERNELS(ws_wiener_kernels)
