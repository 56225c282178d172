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

// Returns a row of the 64 by 64 Walsh matrix.
uint64_t ws_is95_walsh(unsigned row);

// Writes one period of an arm's short PN sequence, at offset 0.
void ws_is95_short_pn(unsigned arm, uint64_t symbols[WS_IS95_PN_SYMBOLS]);

// Returns the product of two polynomials, modulo the long code's characteristic polynomial. The
// long code's state is such a polynomial in x, and each chip multiplies it by x.
uint64_t ws_is95_long_code_multiply(uint64_t a, uint64_t b);

// Returns a power of such a polynomial. Multiplying a state by x to the n advances it by n chips.
uint64_t ws_is95_long_code_power(uint64_t base, uint64_t exponent);

// Returns the public long code mask for an electronic serial number. The long code's output is the
// parity of its state under a mask.
uint64_t ws_is95_public_mask(uint32_t serial_number);

// Returns the mask whose output now is what the output of `mask` will be `chips` later.
uint64_t ws_is95_advance_mask(uint64_t mask, size_t chips);
