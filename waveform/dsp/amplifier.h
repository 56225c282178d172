// A power amplifier without memory, and what it makes of a constellation.
#pragma once

#include "waveform/dsp/constellation.h"

// In a description: the parts of two keys that every model with an amplifier shares.
#define WS_BACKOFF_KEY                                                                             \
    .name = "backoff_db", .type = WS_PARAM_REAL, .min = -10, .max = 40, .unit = "dB",              \
    .help = "the amplifier's saturation over its mean input power"
#define WS_RAPP_SMOOTHNESS_KEY                                                                     \
    .name = "rapp_smoothness", .type = WS_PARAM_REAL, .min = 0.5, .max = 100, .default_text = "3", \
    .help = "p in Rapp's model of it"

typedef enum { WS_NO_AMPLIFIER, WS_SALEH, WS_RAPP } ws_amplifier_model_t;

typedef struct {
    ws_amplifier_model_t model;
    double input_backoff_db;
    // Saleh: the amplitude r becomes alpha_a r / (1 + beta_a r^2), whatever alpha_a, and is turned
    // by alpha_phi r^2 / (1 + beta_phi r^2) radians.
    double beta_a, alpha_phi, beta_phi;
    double smoothness; // Rapp's p
} ws_amplifier_t;

// Returns the output for a point of a signal with unit mean energy. Saturation has an energy of 1.
ws_constellation_point_t ws_amplify(const ws_amplifier_t *amplifier,
                                    ws_constellation_point_t point);

// Returns the mean energy that the amplifier would put out if it stayed linear.
double ws_amplifier_linear_energy(const ws_amplifier_t *amplifier);

// Returns the mean energy of the output for a constellation.
double ws_amplifier_output_energy(const ws_amplifier_t *amplifier,
                                  const ws_constellation_t *constellation);

// Creates the constellation that comes out, with unit mean energy and without its mean rotation.
// That is `gain` times the input, and a distortion with the energy 1 - gain^2 that is uncorrelated
// with it.
ws_constellation_t *ws_amplified_constellation(const ws_amplifier_t *amplifier,
                                               const ws_constellation_t *constellation,
                                               double *gain);
