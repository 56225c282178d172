// The 21 codes of DVB-S2 (ETSI EN 302 307-1, clause 5.3): an LDPC code, whose information is a
// codeword of an outer BCH code.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    WS_DVBS2_NORMAL_BITS = 64800,
    WS_DVBS2_SHORT_BITS = 16200,
    WS_DVBS2_CODE_COUNT = 21,
    WS_DVBS2_GROUP_BITS = 360, // the information bits that share a row of the standard's table
    WS_DVBS2_LIGHT_WEIGHT = 3,
};

typedef struct {
    size_t coded_bits;
    // The standard's name for the code. The true rate of a short frame may be lower or higher.
    unsigned rate_numerator, rate_denominator;
    size_t ldpc_info_bits;
    size_t bch_errors; // how many the outer code corrects

    // For each group, the parity checks of its first bit. Each of the first `heavy_groups` has
    // `heavy_weight` of them, and each other group has WS_DVBS2_LIGHT_WEIGHT.
    size_t heavy_groups, heavy_weight;
    const uint16_t *addresses;
} ws_dvbs2_code_t;

// The codes of normal frames and then those of short frames, each by rising rate.
extern const ws_dvbs2_code_t ws_dvbs2_codes[WS_DVBS2_CODE_COUNT];

// Returns the bits in an element of the outer code's field.
static inline unsigned ws_dvbs2_field_bits(const ws_dvbs2_code_t *code) {
    return code->coded_bits == WS_DVBS2_NORMAL_BITS ? 16 : 14;
}

// Returns the polynomial of that field, which is the first of the standard's table 6a or 6b.
static inline uint32_t ws_dvbs2_field_polynomial(const ws_dvbs2_code_t *code) {
    return code->coded_bits == WS_DVBS2_NORMAL_BITS ? 0x1002D : 0x402B;
}

// Returns the information bits of the outer code.
static inline size_t ws_dvbs2_bch_info_bits(const ws_dvbs2_code_t *code) {
    return code->ldpc_info_bits - code->bch_errors * ws_dvbs2_field_bits(code);
}
