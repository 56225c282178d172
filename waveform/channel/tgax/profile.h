// The statistics of one user's TGax channel, between uniform linear arrays with half a wavelength
// between antennas. Each pair of antennas has a mean power gain of 1.
#pragma once

#include "waveform/mimo/rows.h"

typedef struct {
    size_t model; // 0 is A
    size_t bandwidth_mhz;
    double distance_m;
    size_t user; // whose angle offsets apply; 0 for none
    size_t tx_antennas, rx_antennas;
} ws_tgax_link_t;

typedef struct {
    double re, im;
} ws_complex_t;

// The correlation between antennas n apart: the mean of h[n] conj(h[0]), divided by the mean power.
typedef struct {
    ws_complex_t lags[WS_MAX_ANTENNAS];
} ws_tgax_correlation_t;

typedef struct {
    double delay_ns, power; // without the line of sight
    ws_tgax_correlation_t rx, tx;
} ws_tgax_tap_t;

typedef struct {
    size_t tap_count;
    ws_tgax_tap_t *taps; // by rising delay
    // A fixed ray at delay 0. Its correlations are its steering vectors, and its power may be 0.
    ws_tgax_tap_t line_of_sight;
} ws_tgax_profile_t;

// Creates the power delay profile of a link, with the antenna correlations of each tap.
ws_tgax_profile_t *ws_tgax_profile_new(const ws_tgax_link_t *link);

// Frees the profile.
void ws_tgax_profile_destroy(ws_tgax_profile_t *profile);

// Returns the `tap_count` that a profile would have, without the slow work of its correlations.
size_t ws_tgax_tap_count(size_t model, size_t bandwidth_mhz);
