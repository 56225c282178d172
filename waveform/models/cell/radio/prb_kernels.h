// The SIMD kernels that compute the SINR of each PRB in a slot, and help to judge it. Arrays of
// PRBs need room for WS_PRB_PADDING more than they hold, which a kernel may read and overwrite.
#pragma once

#include "waveform/l2s/eesm.h"
#include "waveform/models/cell/propagation/gain_code.h"

enum { WS_PRB_PADDING = 2 * WS_EESM_PADDING, WS_CQI_LANES = 16 };

// What one RU sends in a slot, as a UE receives it.
typedef struct {
    const ws_gain_code_t *fading; // from PRB 0 on
    float power;                  // over the noise
    uint16_t first_prb, prbs;     // an interferer's allocation: not empty, and it may wrap
} ws_faded_signal_t;

typedef struct {
    const ws_faded_signal_t *signals; // the wanted one first
    size_t signal_count;
    size_t full_count; // so many of the first interferers send on all PRBs that are asked for
    float floor;       // the noise, which is 1, and the lumped interference
    uint32_t band_prbs;
} ws_reception_t;

typedef struct {
    // Writes the linear SINR of `count` PRBs, which must not wrap around the band's end.
    void (*sinr)(const ws_reception_t *reception, uint32_t first_prb, uint32_t count, float *sinr);

    // Returns a mask whose bit i tells whether limit i of WS_CQI_LANES is at least `value`.
    uint32_t (*at_least)(const float *limits, float value);
} ws_prb_kernels_t;

WS_DECLARE_KERNELS(ws_prb_kernels)
