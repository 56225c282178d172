// The linear MMSE receiver of one subcarrier, and the SINR at its output.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/symbols.h"
#include "waveform/mimo/rows.h"

// The effective channel: for each stream, its gain at each receive antenna. The receiver's own
// streams come first, then the others whose channel it knows, and then those of unknown
// interferers.
typedef struct {
    const ws_complex_row_t *gains;
    size_t antennas;
    size_t own_streams, known_streams, streams; // each count includes the one before
} ws_arrivals_t;

// The receiver suppresses the known streams, and treats everything else as white noise.
typedef struct {
    ws_real_row_t believed_noise_power; // what it assumes at each antenna
    float noise_power;                  // the true one, without interference
    // An MMSE filter passes its stream at the gain SINR / (1 + SINR). Unless that is divided out,
    // the demapper's thresholds lie too far apart.
    bool is_unbiased;
} ws_receiver_settings_t;

// A designed receiver. Each array has an entry for each of its own streams.
typedef struct {
    ws_complex_row_t filters[WS_MAX_MATRIX_ENTRIES]; // the stream is <received, filter>
    ws_real_row_t weights[WS_MAX_ANTENNAS]; // of its soft bits: 1 / the assumed error power
    ws_real_row_t sinrs[WS_MAX_ANTENNAS];   // the true ones, linear
} ws_receiver_t;

typedef struct {
    // Computes the MMSE filters, and the weight and the true SINR of each own stream.
    void (*design)(const ws_arrivals_t *arrivals, const ws_receiver_settings_t *settings,
                   ws_receiver_t *receiver);

    // Passes the streams through the channel `gains`, and adds the result to `received`. For one
    // instant after another, `symbols` has a row for each stream and `received` one for each
    // antenna.
    void (*spread)(const ws_complex_row_t *gains, size_t streams, size_t antennas,
                   const ws_symbols_t *symbols, ws_complex_row_t *received);

    // Applies the filters to `received`, and fills in all symbols->rows rows with the weights as
    // their gains. The arrays are laid out as for `spread`.
    void (*equalise)(const ws_receiver_t *receiver, size_t streams, size_t antennas,
                     const ws_complex_row_t *received, ws_symbols_t *symbols);

    // Adds the SINRs of the first `streams`, in dB, to `sum_db`.
    void (*add_sinrs_db)(const ws_receiver_t *receiver, size_t streams, ws_real_row_t *sum_db);
} ws_receiver_kernels_t;

WS_DECLARE_KERNELS(ws_receiver_kernels)
