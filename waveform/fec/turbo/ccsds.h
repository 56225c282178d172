// The turbo codes of CCSDS 131.0-B, for telemetry.
#pragma once

#include "waveform/fec/turbo/code.h"

enum { WS_CCSDS_TURBO_SIZES = 4, WS_CCSDS_TURBO_TAIL_STEPS = 4 };

// The lengths of the information block, in rising order.
extern const size_t ws_ccsds_turbo_sizes[WS_CCSDS_TURBO_SIZES];

// Creates the code of one of those lengths whose rate is 1 / `step_bits`, for 3, 4 or 6. Rate 1/2
// is rate 1/3 with the two parity bits sent in turn.
ws_turbo_code_t *ws_ccsds_turbo_code_new(size_t block_bits, size_t step_bits);
