// The candidates for a channel's statistics, from which the Wiener estimator chooses, and the
// eigenvectors of the pilots' covariance under each. None depends on the channel that is simulated.
#pragma once

#include "waveform/ch_estimation/pilots.h"

enum {
    WS_DELAY_PRIORS = 6,
    WS_DOPPLER_PRIORS = 7,
    WS_MAX_WINDOW_PRBS = 8,
    WS_MAX_WINDOW_PILOTS = WS_MAX_WINDOW_PRBS * WS_PRB_SUBCARRIERS / 2,
    WS_MAX_PILOT_OFFSET = 3, // of a window's first pilot from its first subcarrier
};

// A window's pilots under delays that are uniform within a range. A mode is an eigenvector of their
// covariance. The modes are real once the pilots are turned to the middle of that range.
typedef struct {
    size_t pilots, modes; // without the modes that have next to no power
    double powers[WS_MAX_WINDOW_PILOTS];
    ws_complex_t turns[WS_MAX_WINDOW_PILOTS];
    float *vectors; // one mode after the other
    // Each mode's covariance with the subcarriers, from WS_MAX_PILOT_OFFSET before the first pilot.
    ws_planes_t shapes;
    double shape_powers[WS_MAX_WINDOW_PILOTS]; // their mean squares over the window
} ws_delay_modes_t;

// The pilot symbols under a classical Doppler spectrum. There is a mode for each symbol.
typedef struct {
    double powers[WS_MAX_PILOT_SYMBOLS];
    double vectors[WS_MAX_PILOT_SYMBOLS][WS_MAX_PILOT_SYMBOLS];
    double shapes[WS_SLOT_SYMBOLS][WS_MAX_PILOT_SYMBOLS]; // each symbol's covariance with the modes
} ws_doppler_modes_t;

// Computes the modes of a window of so many subcarriers with pilots `spacing` apart. Release them
// with ws_delay_modes_clear.
void ws_delay_modes_init(ws_delay_modes_t *modes, size_t prior, size_t subcarriers, size_t spacing);

// Frees the modes' arrays.
void ws_delay_modes_clear(ws_delay_modes_t *modes);

// Computes the modes of these symbols.
void ws_doppler_modes_init(ws_doppler_modes_t *modes, size_t prior,
                           const ws_pilot_symbols_t *symbols);
