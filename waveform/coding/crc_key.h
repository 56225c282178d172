// The key `crc`: the name of a standard's CRC, or a polynomial.
#pragma once

#include "common/params.h"
#include "waveform/fec/crc.h"

// Checks the key and gives it its one spelling. It sets `caution` if the polynomial may have been
// meant in another notation.
bool ws_coding_resolve_crc(ws_params_t *params, const char **caution, ws_error_t *error);

// Returns the CRC of resolved settings, which has 0 bits if there is none. Its register starts at
// 0.
ws_crc_t ws_coding_crc(const ws_params_t *params);
