// The spreading and scrambling sequences of IS-95 (TIA/EIA IS-95-A, clause 7.1.3). The 64 chips
// of a symbol are one word, the first chip in bit 0; a set bit is sent as -1.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    WS_IS95_SYMBOL_CHIPS = 64,
    WS_IS95_FRAME_SYMBOLS = 384,
    WS_IS95_FRAME_CHIPS = WS_IS95_FRAME_SYMBOLS * WS_IS95_SYMBOL_CHIPS,
    WS_IS95_CHIP_RATE_HZ = 1228800,
    WS_IS95_PN_SYMBOLS = 32768 / WS_IS95_SYMBOL_CHIPS,
};

enum { WS_ARM_I, WS_ARM_Q, WS_ARMS };

uint64_t ws_is95_walsh(unsigned row);

// One period of an arm's short PN sequence, at offset 0.
void ws_is95_short_pn(unsigned arm, uint64_t symbols[WS_IS95_PN_SYMBOLS]);

// The long code's state is a polynomial in x, which each chip multiplies by x. Its output is the
// parity of the state under a mask.
uint64_t ws_is95_long_code_multiply(uint64_t a, uint64_t b);
uint64_t ws_is95_long_code_power(uint64_t base, uint64_t exponent);
uint64_t ws_is95_public_mask(uint32_t serial_number);

// The mask that gives now the output that `mask` gives `chips` later.
uint64_t ws_is95_advance_mask(uint64_t mask, size_t chips);
