// The LDPC codes of CCSDS: AR4JA and C2 for telemetry (131.0-B), and the three short codes for
// telecommand (231.0-B).
#pragma once

#include "waveform/ldpc/ccsds/ar4ja.h"

typedef enum {
    WS_CCSDS_AR4JA,
    WS_CCSDS_SHORTENED_C2,
    WS_CCSDS_C2,
    WS_CCSDS_TELECOMMAND
} ws_ccsds_family_t;

typedef struct {
    ws_ccsds_family_t family;
    size_t info_bits, coded_bits;
} ws_ccsds_code_t;

enum { WS_CCSDS_CODE_COUNT = 14 };

// All codes, in the order of their families. AR4JA's are by rising length, and then by rising rate.
extern const ws_ccsds_code_t ws_ccsds_codes[WS_CCSDS_CODE_COUNT];

// Returns the structure of a code of the AR4JA family.
ws_ar4ja_t ws_ccsds_code_ar4ja(const ws_ccsds_code_t *code);

// Creates the code's parity-check matrix. Its first `coded_bits` columns are the bits that are
// sent, and any others are punctured. Release it with ws_ldpc_matrix_destroy.
ws_ldpc_matrix_t *ws_ccsds_code_matrix(const ws_ccsds_code_t *code);

// Creates the same matrix with further rows, for bits that the checks leave open and the standard's
// encoder fixes. Returns NULL if the code has no such bits.
ws_ldpc_matrix_t *ws_ccsds_code_encoder_matrix(const ws_ccsds_code_t *code);

// Returns how many information bits start the codeword. That is all of them, except in C2, whose
// two redundant checks leave room for two more among the parity bits.
size_t ws_ccsds_code_leading_bits(const ws_ccsds_code_t *code);
