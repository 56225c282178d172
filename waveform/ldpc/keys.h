// The keys `decoder` and `iterations`, as the start of entries in a model's table of parameters.
// The model adds when they apply, and its own default for `iterations`.
#pragma once

#include "common/params.h"
#include "waveform/ldpc/decoder.h"

#define WS_LDPC_DECODER_KEY                                                                        \
    .name = "decoder", .type = WS_PARAM_CHOICE, .choices = ws_ldpc_rule_names,                     \
    .default_text = "min-sum", .help = "both are layered; sum-product is exact, and slower"

#define WS_LDPC_ITERATIONS_KEY .name = "iterations", .type = WS_PARAM_INTEGER, .min = 1, .max = 1000
