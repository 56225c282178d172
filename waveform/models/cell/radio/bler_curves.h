// The block error rates (BLER) of NR code blocks on AWGN, as simulated with the `link` model's
// `nr-ldpc`. tools/bler_curves.c writes the table.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { WS_BLER_SIZES = 5, WS_BLER_LEVELS = 4 };

// The BLERs 0.9, 0.5, 0.1 and 0.01, each as the z at which a Gaussian's upper tail equals it. On
// this scale a curve is nearly straight.
#define WS_BLER_LEVEL_DEVIATES                                                                     \
    { -1.2815516F, 0, 1.2815516F, 2.3263479F }

// The Es/N0 at which a code block of one size has each of those BLERs.
typedef struct {
    uint16_t payload_bits;
    float esn0_db[WS_BLER_LEVELS];
} ws_bler_curve_t;

// The curves of one MCS, for sizes from the transport block of one PRB to the largest code block.
typedef struct {
    uint16_t symbol_bits, rate_x2048;
    ws_bler_curve_t curves[WS_BLER_SIZES];
} ws_bler_scheme_t;

// Every scheme of MCS tables 1 and 2.
extern const ws_bler_scheme_t ws_bler_schemes[];
extern const size_t ws_bler_scheme_count;
