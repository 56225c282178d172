// Gray-mapped constellations of unit mean energy. Bit 0 is the positive side. QAM is labelled as
// in TS 38.211 clause 5.1: even bits go to I and odd bits to Q, signs first. 8-PSK lies at odd
// multiples of 22.5 degrees; its bits are the signs of I and Q, then whether Q is the larger.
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

extern const char *const ws_modulation_names[]; // ends with NULL

size_t ws_bits_per_symbol(ws_modulation_t modulation);

// Maps `rows` symbols, at most WS_SYMBOL_ROWS.
void ws_modulate(ws_modulation_t modulation, const uint32_t *bits, size_t rows,
                 ws_symbols_t *symbols);

// The bits of the nearest points.
void ws_decide(ws_modulation_t modulation, const ws_symbols_t *symbols, uint32_t *bits);

// Max-log soft bits; `noise_power` is N0, that of I and Q together.
void ws_demap(ws_modulation_t modulation, const ws_symbols_t *symbols, float noise_power,
              ws_llr_row_t *llrs);
