// The keys that choose the decoder of any LDPC code. A code's table has WS_LDPC_KEYS among its
// `keys` and WS_LDPC_OWN_KEYS among its `own_keys`, and its `check` calls ws_ldpc_resolve_decoder.
#pragma once

#include "waveform/coding/code.h"
#include "waveform/ldpc/options.h"

#define WS_LDPC_KEYS WS_KEY_BIT(WS_CODING_ITERATIONS)

#define WS_LDPC_HARDWARE_DECODERS                                                                  \
    (WS_DECODER_BIT(WS_DECODER_NORMALISED_MIN_SUM) | WS_DECODER_BIT(WS_DECODER_OFFSET_MIN_SUM))

#define WS_LDPC_DECODERS                                                                           \
    (WS_DECODER_BIT(WS_DECODER_MIN_SUM) | WS_DECODER_BIT(WS_DECODER_SUM_PRODUCT) |                 \
     WS_LDPC_HARDWARE_DECODERS)

// The entries of an array of ws_param_t, to which a code may add more. `schedule` has no default
// text, which would give every sweep of an LDPC code a new column.
// clang-format off
#define WS_LDPC_OWN_KEYS \
    {.name = "schedule", WS_CHOICES("layered", "flooding"), .default_help = "layered", \
     .help = "of an LDPC decoder; flooding takes about twice the iterations"}, \
    {.name = "min_sum_factor", .type = WS_PARAM_REAL, .min = 0.1, .max = 1, \
     .default_text = "0.75", .help = "multiplies a check's messages; 1 is plain min-sum", \
     .needs = "decoder", .needs_choices = WS_DECODER_BIT(WS_DECODER_NORMALISED_MIN_SUM)}, \
    {.name = "min_sum_offset", .type = WS_PARAM_REAL, .max = 8, \
     .default_text = "0.5", .help = "is taken off a check's messages; an LLR, not a count of steps", \
     .needs = "decoder", .needs_choices = WS_DECODER_BIT(WS_DECODER_OFFSET_MIN_SUM)}, \
    {.name = "message_bits", .type = WS_PARAM_INTEGER, .min = 2, .max = WS_LDPC_MAX_WORD_BITS, \
     .default_text = "12", .help = "word length of soft bits and messages, with the sign", \
     .needs = "decoder", .needs_choices = WS_LDPC_HARDWARE_DECODERS}, \
    {.name = "fraction_bits", .type = WS_PARAM_INTEGER, .max = WS_LDPC_MAX_FRACTION_BITS, \
     .default_help = "half the message_bits, less 1; 0 up to 4 bits", \
     .help = "a word's bits after the binary point of an LLR", \
     .needs = "decoder", .needs_choices = WS_LDPC_HARDWARE_DECODERS}, \
    {.name = "posterior_bits", .type = WS_PARAM_INTEGER, .min = 2, .max = WS_LDPC_MAX_WORD_BITS, \
     .default_text = "16", .help = "word length of a soft bit plus its messages, with the sign", \
     .needs = "decoder", .needs_choices = WS_LDPC_HARDWARE_DECODERS}
// clang-format on

enum { WS_LDPC_OWN_KEY_COUNT = 6, WS_LDPC_DEFAULT_ITERATIONS = 20 };

extern const ws_param_t ws_ldpc_own_keys[WS_LDPC_OWN_KEY_COUNT];

// The part of a ws_channel_code_t for a code that brings only those keys along.
#define WS_LDPC_NO_OTHER_OWN_KEYS                                                                  \
    .own_keys = ws_ldpc_own_keys, .own_key_count = WS_LDPC_OWN_KEY_COUNT

// Refuses keys of the decoder that do not fit together, and sets those that follow from the others.
// It may give the traits a caution, if they have none.
bool ws_ldpc_resolve_decoder(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error);

// Returns the decoder's options that resolved keys give.
ws_ldpc_options_t ws_ldpc_options(const ws_params_t *params);
