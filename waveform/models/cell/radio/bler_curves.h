// Code block error rates on AWGN, as the `link` model's `nr-ldpc` gives them.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { WS_BLER_SIZES = 5, WS_BLER_LEVELS = 4 };

// The rates 0.9, 0.5, 0.1 and 0.01, as the z at which a Gaussian's upper tail has them. On this
// scale a waterfall is nearly straight.
#define WS_BLER_LEVEL_DEVIATES                                                                     \
    { -1.2815516F, 0, 1.2815516F, 2.3263479F }

typedef struct {
    uint16_t payload_bits;
    float esn0_db[WS_BLER_LEVELS];
} ws_bler_curve_t;

// From the transport block of one PRB to the largest code block.
typedef struct {
    uint16_t symbol_bits, rate_x2048;
    ws_bler_curve_t curves[WS_BLER_SIZES];
} ws_bler_scheme_t;

// Every scheme of MCS tables 1 and 2.
extern const ws_bler_scheme_t ws_bler_schemes[];
extern const size_t ws_bler_scheme_count;
