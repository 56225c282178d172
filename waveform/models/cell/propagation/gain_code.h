// Gains of fast fading in 8 bits. Every slot reads scattered rows of their table, so its size
// decides how long that takes.
#pragma once

#include <stdint.h>
#include <string.h>

// A float cut to 16 octaves and 4 bits of mantissa: from -36 to 12 dB, in steps of at most 0.26 dB.
typedef uint8_t ws_gain_code_t;
enum { WS_GAIN_CODE_SHIFT = 19, WS_GAIN_CODE_ZERO_BITS = (127 - 12) << 23 };

// Returns the code nearest to a gain, which must not be negative.
static inline ws_gain_code_t ws_gain_encode(float gain) {
    int32_t bits = 0;
    memcpy(&bits, &gain, sizeof bits);
    bits += (1 << (WS_GAIN_CODE_SHIFT - 1)) - WS_GAIN_CODE_ZERO_BITS;
    const int32_t code = bits < 0 ? 0 : bits >> WS_GAIN_CODE_SHIFT;
    return (ws_gain_code_t)(code < UINT8_MAX ? code : UINT8_MAX);
}

// Returns the gain that a code stands for.
static inline float ws_gain_decode(ws_gain_code_t code) {
    const uint32_t bits = ((uint32_t)code << WS_GAIN_CODE_SHIFT) + WS_GAIN_CODE_ZERO_BITS;
    float gain = 0;
    memcpy(&gain, &bits, sizeof gain);
    return gain;
}
