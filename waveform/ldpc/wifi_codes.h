// The twelve LDPC codes of 802.11n, ac and ax. A codeword is its information bits, then its parity
// bits.
#pragma once

#include "waveform/ldpc/matrix.h"

typedef struct {
    size_t info_bits, coded_bits;
    const int8_t *shifts; // the prototype matrix, row by row
} ws_wifi_code_t;

enum { WS_WIFI_CODE_COUNT = 12 };

// All codes, by falling length, and for each length by rising rate.
extern const ws_wifi_code_t ws_wifi_codes[WS_WIFI_CODE_COUNT];

// Creates the code's parity-check matrix. Release it with ws_ldpc_matrix_destroy.
ws_ldpc_matrix_t *ws_wifi_code_matrix(const ws_wifi_code_t *code);
