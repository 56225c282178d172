// Elementary functions on vectors, for kernel sources only. They are Taylor polynomials on a
// reduced range, good to a few parts in a million, and give the same bits on every processor.
#pragma once

#include "common/simd/simd.h"

// Converts each lane to a float.
WS_INLINE vf32 vf32_of_integers(vi32 x) {
    return __builtin_convertvector(x, vf32);
}

// Rounds each lane, which must be below 2^22 in magnitude, to the nearest integer. It adds a number
// so large that the sum has no bits left for a fraction.
WS_INLINE vf32 vf32_round(vf32 x) {
    return (x + 0x1.8p23F) - 0x1.8p23F;
}

// Returns `if_set` in the lanes where the comparison `is_set` was true, and `if_clear` in the
// others.
WS_INLINE vf32 vf32_where(vi32 is_set, vf32 if_set, vf32 if_clear) {
    return vf32_select((vu32)is_set, if_set, if_clear);
}

// Returns a vector whose lane i holds i.
WS_INLINE vi32 vi32_lane_numbers(void) {
    static const int32_t NUMBERS[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return (vi32)vu32_load(NUMBERS);
}

// Returns 2^x for x up to 127. Below -60 it stays at 2^-60, so that no product becomes subnormal
// and slow.
WS_INLINE vf32 vf32_exp2(vf32 x) {
    x = vf32_max(x, vf32_splat(-60));
    const vf32 shifted = x + 0x1.8p23F, f = x - (shifted - 0x1.8p23F);
    const vf32 power =
        1 + f * (0.69314718F +
                 f * (0.24022651F + f * (0.05550411F + f * (0.00961813F + f * 0.00133336F))));
    return (vf32)((vu32)power + ((vu32)shifted << 23));
}

// Returns the base-2 logarithm of a positive normal number.
WS_INLINE vf32 vf32_log2(vf32 x) {
    const vi32 exponent = ((vi32)x - 0x3F3504F3) >> 23; // leaves sqrt(1/2) to sqrt(2)
    const vf32 rest = (vf32)((vu32)x - ((vu32)exponent << 23));
    const vf32 s = (rest - 1) / (rest + 1), s2 = s * s;
    return vf32_of_integers(exponent) +
           s * (2.88539008F + s2 * (0.96179669F + s2 * (0.57707802F + s2 * 0.41219858F)));
}

// Returns e^x, within the limits of vf32_exp2.
WS_INLINE vf32 vf32_exp(vf32 x) {
    return vf32_exp2(x * 1.44269504F);
}

// Converts decibels to a ratio of powers.
WS_INLINE vf32 vf32_from_db(vf32 db) {
    return vf32_exp2(db * 0.33219281F);
}

// Returns the base-10 logarithm of a positive normal number.
WS_INLINE vf32 vf32_log10(vf32 x) {
    return vf32_log2(x) * 0.30103F;
}

// Returns sin(2 pi turns), for `turns` from -1/2 to 1/2.
WS_INLINE vf32 vf32_sin_half_turn(vf32 turns) {
    const vf32 size = vf32_abs(turns), t = vf32_min(size, 0.5F - size), t2 = t * t;
    const vf32 sine =
        t * (6.28318531F +
             t2 * (-41.3417022F + t2 * (81.6052493F + t2 * (-76.7058598F + t2 * 42.0586939F))));
    return vf32_flip(sine, (vu32)turns);
}

// Returns sin(2 pi turns), for any `turns` that vf32_round takes.
WS_INLINE vf32 vf32_sin_turns(vf32 turns) {
    return vf32_sin_half_turn(turns - vf32_round(turns));
}

// Returns the angle of (x, y) in turns, from -1/2 to 1/2. It is 0 at the origin.
WS_INLINE vf32 vf32_angle_turns(vf32 x, vf32 y) {
    const vf32 across = vf32_abs(x), up = vf32_abs(y);
    const vf32 small = vf32_min(across, up);
    const vf32 large = vf32_max(vf32_max(across, up), vf32_splat(1e-20F));
    const vi32 is_steep = small > 0.41421356F * large;
    const vf32 t =
        vf32_where(is_steep, small - large, small) / vf32_where(is_steep, small + large, large);
    const vf32 t2 = t * t;
    vf32 turns =
        0.15915494F * t * (1 + t2 * (-1.0F / 3 + t2 * (0.2F + t2 * (-1.0F / 7 + t2 * (1.0F / 9)))));
    turns = vf32_where(is_steep, turns + 0.125F, turns);
    turns = vf32_where(up > across, 0.25F - turns, turns);
    return vf32_flip(vf32_where(x < 0, 0.5F - turns, turns), (vu32)y);
}
