// What the kernels of tones and rays share.
#pragma once

#include "common/simd/math.h"
#include "waveform/mimo/complex_simd.h"

// Returns exp(2 pi j turns), for any `turns` that vf32_round takes.
WS_INLINE vc32 vc32_phasor(vf32 turns) {
    turns -= vf32_round(turns);
    return (vc32){vf32_sin_half_turn(0.25F - vf32_abs(turns)), vf32_sin_half_turn(turns)};
}

// Turns uniform words into numbers from 0 to 1.
WS_INLINE vf32 vf32_uniform(const uint32_t *words) {
    return vf32_of_integers((vi32)(vu32_load(words) >> 8)) * 0x1p-24F;
}
