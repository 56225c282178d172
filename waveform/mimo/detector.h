// MIMO detection along the subcarriers of one OFDM symbol, in white noise. With the matrix and the
// received vector whitened first (plane_algebra.h), the MMSE detector rejects interference too.
#pragma once

#include "waveform/dsp/pam.h"
#include "waveform/mimo/plane_algebra.h"

typedef struct {
    ws_planes_t channel; // receive antennas x layers, whose symbols have unit energy
    ws_plane_shape_t shape;
    ws_planes_t received;
    float noise_power;
    float evm_power; // of an error that each layer's symbols had when they were sent
} ws_detection_t;

// Soft bits in steps of 1/8. Row b * layers + l has bit b of layer l's symbols.
typedef struct {
    int8_t *rows;
    size_t row_bytes; // the length of the planes, with their padding
} ws_soft_rows_t;

typedef struct {
    // Writes each layer's linear MMSE estimates, without their bias, and their SINRs to the real
    // parts of `sinr`.
    void (*equalise)(const ws_detection_t *detection, ws_planes_t symbols, ws_planes_t sinr);

    // Writes the max-log soft bits of such estimates of square QAM.
    void (*demap)(ws_pam_t pam, ws_planes_t symbols, ws_planes_t sinr, size_t layers, size_t length,
                  ws_soft_rows_t soft);

    // Writes the max-log soft bits of two layers, by a search that is equal to a full one.
    void (*search)(const ws_detection_t *detection, ws_pam_t pam, ws_soft_rows_t soft);

    // Writes the sum over the layers of log2(1 + SINR) behind the MMSE detector, for each
    // subcarrier. It does not read `received`.
    void (*capacity)(const ws_detection_t *detection, float *bits);
} ws_detector_kernels_t;

WS_DECLARE_KERNELS(ws_detector_kernels)
