// The keys that choose a BCH or Reed-Solomon code, and the search for the code that they describe.
#pragma once

#include "waveform/coding/code.h"
#include "waveform/fec/algebraic/locator.h"

// The description of a key that ccsds-concat has too.
#define WS_CORRECTABLE_ERRORS_KEY                                                                  \
    {                                                                                              \
        .name = "correctable_errors", .type = WS_PARAM_INTEGER, .min = 1,                          \
        .max = WS_MAX_CORRECTABLE_ERRORS, .default_help = "what the sizes give",                   \
        .help = "t, the most wrong bits (bch) or symbols corrected in a codeword"                  \
    }

// That key, and `symbol_bits`.
extern const ws_param_t ws_algebraic_keys[2];

typedef enum { WS_BCH_FAMILY, WS_RS_FAMILY } ws_algebraic_family_t;

typedef struct {
    unsigned field_bits;
    size_t correctable_errors, info_bits, coded_bits;
    // One parity bit or symbol more than those errors need. It is a BCH code's extension.
    bool has_extra_check;
} ws_algebraic_sizes_t;

// Finds the code that the keys describe, and sets all of them. It is a code's `check`.
bool ws_algebraic_resolve(ws_algebraic_family_t family, ws_params_t *params,
                          ws_code_traits_t *traits, ws_error_t *error);

// Returns the code of resolved settings.
ws_algebraic_sizes_t ws_algebraic_sizes(ws_algebraic_family_t family, const ws_params_t *params);

// Appends those of the keys that are set, with their values, and blames the first of them.
void ws_algebraic_append_given(const ws_params_t *params, const size_t *keys, size_t count,
                               ws_error_t *error);
