// The work on each PRB of a slot. Arrays of PRBs have room for WS_PRB_PADDING more than they hold,
// and the kernels may read and overwrite that.
#pragma once

#include "waveform/l2s/eesm.h"

#include <stdint.h>
#include <string.h>

enum { WS_PRB_PADDING = WS_EESM_PADDING };

// A power in 16 bits: a float without its sign, cut to 8 bits of mantissa.
typedef uint16_t ws_power_code_t;
enum { WS_POWER_CODE_SHIFT = 15 };

static inline ws_power_code_t ws_power_encode(float power) {
    uint32_t bits = 0;
    memcpy(&bits, &power, sizeof bits);
    return (ws_power_code_t)((bits + (1 << (WS_POWER_CODE_SHIFT - 1))) >> WS_POWER_CODE_SHIFT);
}

static inline float ws_power_decode(ws_power_code_t code) {
    const uint32_t bits = (uint32_t)code << WS_POWER_CODE_SHIFT;
    float power = 0;
    memcpy(&power, &bits, sizeof power);
    return power;
}

// What one RU sends in a slot, as a UE receives it.
typedef struct {
    const ws_power_code_t *fading; // from PRB 0 on
    float power;                   // over the noise
    uint16_t first_prb, prbs;      // at least one, and around the band's end; of an interferer
} ws_faded_signal_t;

typedef struct {
    const ws_faded_signal_t *signals; // the wanted one first
    size_t signal_count;
    float floor; // the noise, which is 1, and the lumped interference
    uint32_t band_prbs;
} ws_reception_t;

typedef struct {
    // Of `count` PRBs that do not pass the band's end.
    void (*sinr)(const ws_reception_t *reception, uint32_t first_prb, uint32_t count, float *sinr);
} ws_prb_kernels_t;

WS_DECLARE_KERNELS(ws_prb_kernels)
