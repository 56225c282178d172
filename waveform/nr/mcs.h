// The modulation and coding schemes and the transport block sizes of TS 38.214 clause 5.1.3.
#pragma once

#include "waveform/dsp/modem.h"

#include <stddef.h>
#include <stdint.h>

enum {
    WS_NR_MCS_TABLES = 3,    // that both directions have
    WS_NR_1024QAM_TABLE = 4, // for the downlink only
    WS_NR_MAX_MCS = 28,
    WS_NR_MAX_SYMBOL_BITS = 10,
    WS_NR_RATE_UNIT = 2048,
    WS_NR_PRB_SYMBOLS = 156, // the most data symbols of a PRB: 14 x 12, minus 12 reference symbols
};

typedef struct {
    uint16_t symbol_bits, rate_x2048;
} ws_nr_mcs_t;

// Returns the MCS with this index in table 1 to 4, or NULL if the table reserves the index.
const ws_nr_mcs_t *ws_nr_mcs(size_t table, size_t index);

// Returns likewise the MCS of table 1 to 3 for DFT-s-OFDM (clause 6.1.4.1).
const ws_nr_mcs_t *ws_nr_dft_s_mcs(size_t table, size_t index);

// Returns the scheme's square QAM constellation.
ws_modulation_t ws_nr_mcs_modulation(const ws_nr_mcs_t *mcs);

// Returns the transport block size (TBS) of an allocation that carries `coded_bits`.
uint64_t ws_nr_transport_block_bits(uint64_t coded_bits, unsigned rate_x2048);

// Returns the TBS for the code rate numerator / denominator. `scaling_divisor` is 1, 2 or 4, for
// the scaling factors 1, 1/2 and 1/4 of Table 5.1.3.2-2.
uint64_t ws_nr_transport_block_bits_at(uint64_t coded_bits, unsigned numerator,
                                       unsigned denominator, unsigned scaling_divisor);
