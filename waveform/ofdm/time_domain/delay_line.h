// A multipath channel as a filter on samples. A delay between two samples is a windowed sinc, which
// is right to about -55 dB over the occupied band.
#pragma once

#include "waveform/channel/fading.h"
#include "waveform/dsp/planes.h"

typedef struct {
    ws_fading_t *fading;
    size_t tx_antennas, rx_antennas;
    double sample_hz;
    double occupancy; // the share of the sampling rate that the signal takes, at most 0.85
    double delay_s;   // added to all taps; it may be negative
} ws_delay_line_config_t;

typedef struct ws_delay_line ws_delay_line_t;

// In samples.
typedef struct {
    double spread;         // from the first path to the last
    ptrdiff_t first, last; // the lags of the filter, which reaches beyond the paths
} ws_lags_t;

// Creates the filter.
ws_delay_line_t *ws_delay_line_new(const ws_delay_line_config_t *config);

// Frees the filter, which may be NULL.
void ws_delay_line_destroy(ws_delay_line_t *line);

// Returns how far the filter reaches.
ws_lags_t ws_delay_line_lags(const ws_delay_line_t *line);

// Sets the gains for `length` samples around this time, over which they change linearly.
void ws_delay_line_seek(ws_delay_line_t *line, double middle_s, size_t length);

// Writes those samples of one receive antenna, a multiple of 64. `sent` has a plane for each
// transmit antenna, which is read at the same samples less each lag.
void ws_delay_line_run(ws_delay_line_t *line, ws_planes_t sent, size_t rx_antenna, size_t length,
                       ws_planes_t received);
