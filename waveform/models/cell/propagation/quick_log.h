// Logarithms for the steps that every transport block and every link update waits for. Those of
// common/exact_math.h take several times as long. These too give the same bits everywhere.
#pragma once

#include <stdint.h>
#include <string.h>

// Returns the natural logarithm of a positive normal number, to 2 parts in 100,000.
static inline float ws_quick_log(float x) {
    int32_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    const int32_t octaves = (bits - 0x3F3504F3) >> 23; // leaves sqrt(1/2) to sqrt(2)
    bits -= octaves * (1 << 23);
    memcpy(&x, &bits, sizeof x);
    // ln(1 + t) / t, interpolated at Chebyshev's nodes. The pairs of terms do not wait for each
    // other.
    const float t = x - 1, t2 = t * t;
    const float low = 1.00000374F - 0.49989480F * t, middle = 0.33265906F - 0.25433356F * t,
                high = 0.21965708F - 0.14021623F * t;
    return ((float)octaves * 0.69314718F + t * low) + t * t2 * (middle + t2 * high);
}

// Converts a ratio of powers to decibels, as ws_quick_log would.
static inline float ws_quick_db(float ratio) {
    return 4.3429448F * ws_quick_log(ratio);
}
