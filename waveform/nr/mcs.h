// The modulation and coding schemes and the transport block sizes of TS 38.214 clause 5.1.3.
#pragma once

#include "waveform/dsp/modem.h"

#include <stddef.h>
#include <stdint.h>

enum {
    WS_NR_MCS_TABLES = 3,
    WS_NR_MAX_MCS = 28,
    WS_NR_RATE_UNIT = 2048,
    WS_NR_PRB_SYMBOLS = 156, // of data in a slot, at most: 14 x 12, less 12 for reference signals
};

typedef struct {
    uint16_t symbol_bits, rate_x2048;
} ws_nr_mcs_t;

// Tables count from 1. Returns NULL for an index that the table reserves.
const ws_nr_mcs_t *ws_nr_mcs(size_t table, size_t index);

// Returns the scheme's square QAM constellation.
ws_modulation_t ws_nr_mcs_modulation(const ws_nr_mcs_t *mcs);

// The payload of an allocation that carries `coded_bits`.
uint64_t ws_nr_transport_block_bits(uint64_t coded_bits, unsigned rate_x2048);

// The same at any rate, and with the scaling of Table 5.1.3.2-2: 1, 1/2 or 1/4.
uint64_t ws_nr_transport_block_bits_at(uint64_t coded_bits, unsigned numerator,
                                       unsigned denominator, unsigned scaling_divisor);
