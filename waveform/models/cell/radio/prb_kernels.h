// The SIMD kernel that computes the SINR of each PRB in a slot. Arrays of PRBs need room for
// WS_PRB_PADDING more than they hold, which the kernel may read and overwrite.
#pragma once

#include "waveform/l2s/eesm.h"
#include "waveform/models/cell/propagation/power_code.h"

enum { WS_PRB_PADDING = WS_EESM_PADDING };

// What one RU sends in a slot, as a UE receives it.
typedef struct {
    const ws_power_code_t *fading; // from PRB 0 on
    float power;                   // over the noise
    uint16_t first_prb, prbs;      // an interferer's allocation: not empty, and it may wrap
} ws_faded_signal_t;

typedef struct {
    const ws_faded_signal_t *signals; // the wanted one first
    size_t signal_count;
    float floor; // the noise, which is 1, and the lumped interference
    uint32_t band_prbs;
} ws_reception_t;

typedef struct {
    // Writes the linear SINR of `count` PRBs, which must not wrap around the band's end.
    void (*sinr)(const ws_reception_t *reception, uint32_t first_prb, uint32_t count, float *sinr);
} ws_prb_kernels_t;

WS_DECLARE_KERNELS(ws_prb_kernels)
