// Mappers and demappers for BPSK, 8-PSK and square QAM, on a batch of frames (see batch.h).
//
// The constellations are Gray-mapped and have unit mean energy. A sign bit of 0 maps to the
// positive side. QAM is labelled as in TS 38.211 clause 5.1: even bits go to I and odd bits to Q,
// signs first. 8-PSK lies at odd multiples of 22.5 degrees; its bits are the signs of I and Q, then
// whether Q is the larger.
#pragma once

#include "waveform/dsp/symbols.h"

typedef enum {
    WS_BPSK,
    WS_QPSK,
    WS_8PSK,
    WS_16QAM,
    WS_64QAM,
    WS_256QAM,
    WS_1024QAM
} ws_modulation_t;

// The names, such as "16qam", in the order of ws_modulation_t and ending with NULL.
extern const char *const ws_modulation_names[];

// Returns the number of bits that one symbol carries.
size_t ws_bits_per_symbol(ws_modulation_t modulation);

// Maps rows * ws_bits_per_symbol words of bits to `rows` symbols, at most WS_SYMBOL_ROWS.
void ws_modulate(ws_modulation_t modulation, const uint32_t *bits, size_t rows,
                 ws_symbols_t *symbols);

// Makes hard decisions: writes the bits of the point nearest to each symbol.
void ws_decide(ws_modulation_t modulation, const ws_symbols_t *symbols, uint32_t *bits);

// Writes a row of max-log soft bits for each bit of each symbol, weighted by the symbols' `gain`.
// `noise_power` is N0, the variance of I and Q together.
void ws_demap(ws_modulation_t modulation, const ws_symbols_t *symbols, float noise_power,
              ws_llr_row_t *llrs);
