// The kernels that move one OFDM symbol's data between the bit planes of sch/shared_channel.h and
// the layers' subcarriers.
#pragma once

#include "waveform/mimo/detector.h"

// The resource elements of one symbol that carry data.
typedef struct {
    size_t layers, count;
    // They are subcarriers first, first + step and so on, or with a step of 0 those of the list.
    size_t first, step;
    const uint16_t *list;
} ws_data_elements_t;

typedef struct {
    // Maps `count` symbols of square QAM from bit planes to one plane.
    void (*map)(ws_pam_t pam, const int8_t *planes, size_t plane_bytes, size_t count,
                ws_planes_t symbols);

    // Deals such symbols to the layers in turn (TS 38.211 clause 7.3.1.3).
    void (*deal)(ws_planes_t symbols, const ws_data_elements_t *elements, ws_planes_t layers);

    // Does the reverse for the soft bits of the layers, which become `bits` planes.
    void (*collect)(ws_soft_rows_t soft, const ws_data_elements_t *elements, size_t bits,
                    int8_t *planes, size_t plane_bytes);
} ws_mapping_kernels_t;

WS_DECLARE_KERNELS(ws_mapping_kernels)
