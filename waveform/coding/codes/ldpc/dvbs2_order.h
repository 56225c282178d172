// The order in which DVB-S2 hands the bits of a codeword to the modem.
#pragma once

#include "waveform/ldpc/dvbs2/codes.h"

#include <stdbool.h>

typedef struct {
    size_t symbol_bits;
    bool is_8psk;        // the 8-PSK of dsp/modem.h, which is to act as the standard's
    bool is_interleaved; // by clause 5.3.3, with a column for each bit of a symbol
} ws_dvbs2_mapping_t;

// Returns the position in the codeword of each bit that is sent. Release it with free().
uint32_t *ws_dvbs2_order(const ws_dvbs2_code_t *code, ws_dvbs2_mapping_t mapping);
