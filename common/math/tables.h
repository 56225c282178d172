// The constants and tables of the elementary functions, which tools/math_tables.py computes.
#pragma once

#include "common/math/double_double.h"

enum {
    WS_EXP_STEPS = 128,
    WS_LOG_STEPS = 256,
    WS_LOG_FIRST_STEP = 181,
    WS_LOG_LAST_STEP = 362,
    WS_SINE_STEPS = 256,
    WS_ERFC_STEPS = 16,
    WS_ERFC_LAST_STEP = 436,
};

// Their sum is ln 2. The first two have 35 bits, so their products with 18-bit integers are exact.
extern const double ws_ln2_parts[3];

extern const ws_dd_t ws_ln10, ws_inverse_ln10, ws_pi, ws_two_over_root_pi;

// 2^(i / WS_EXP_STEPS).
extern const ws_dd_t ws_exp2_table[WS_EXP_STEPS];

// -ln((WS_LOG_FIRST_STEP + i) / WS_LOG_STEPS).
extern const ws_dd_t ws_log_table[WS_LOG_LAST_STEP - WS_LOG_FIRST_STEP + 1];

// sin(pi i / WS_SINE_STEPS), for a quarter of a turn.
extern const ws_dd_t ws_sine_table[WS_SINE_STEPS / 2 + 1];

// exp(x^2) erfc(x) at x = i / WS_ERFC_STEPS.
extern const ws_dd_t ws_scaled_erfc_table[WS_ERFC_LAST_STEP + 1];
