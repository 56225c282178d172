// Powers in 16 bits, which keeps the state of a UE small.
#pragma once

#include <stdint.h>
#include <string.h>

// A power in 16 bits: a float without its sign, cut to 8 bits of mantissa.
typedef uint16_t ws_power_code_t;
enum { WS_POWER_CODE_SHIFT = 15 };

// Returns the code nearest to a power, which must not be negative.
static inline ws_power_code_t ws_power_encode(float power) {
    uint32_t bits = 0;
    memcpy(&bits, &power, sizeof bits);
    return (ws_power_code_t)((bits + (1 << (WS_POWER_CODE_SHIFT - 1))) >> WS_POWER_CODE_SHIFT);
}

// Returns the power that a code stands for.
static inline float ws_power_decode(ws_power_code_t code) {
    const uint32_t bits = (uint32_t)code << WS_POWER_CODE_SHIFT;
    float power = 0;
    memcpy(&power, &bits, sizeof power);
    return power;
}
