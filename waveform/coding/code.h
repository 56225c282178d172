// What a channel code must offer. A code only encodes and decodes one code block; segmentation,
// CRCs, rate matching, interleaving and HARQ are done for it.
//
// To add a code, define its ws_channel_code_t in a file in codes/, and add one line to the list in
// code_list.c. Model `link` and plug-ins then take its name as a value of the key `code`.
// tests/waveform/coding/repetition_code.c is a small example.
#pragma once

#include "waveform/coding/codec.h"
#include "waveform/coding/decoders.h"
#include "waveform/coding/keys.h"
#include "waveform/fec/decoding.h"

#include <stdatomic.h>

// What a code works out about its settings, apart from the values of the keys.
typedef struct {
    // A rough time to decode a frame on a recent core. It sets the default size of a block of work,
    // so a change to it needs a new revision of the model.
    double decoding_ns;
    size_t burst_bits;   // the most bits that one error event spoils; 0 for a whole frame
    const char *caution; // NULL, or a constant text on why the settings may not be what was meant
} ws_code_traits_t;

// What a model has measured of its channel. It is the note of the settings that `create` gets.
typedef struct {
    double phi; // the mean of 1 - tanh(LLR / 2), with the sign that the LLR has for a 0
} ws_bit_quality_t;

struct ws_channel_code {
    const char *name; // the value of the key `code`

    // Which keys of keys.h apply to it, as a sum of WS_KEY_BIT. It need not list the sizes,
    // `decoder`, or those of WS_CHAIN_KEYS. With `crc`, see crc_key.h and ws_codec_add_crc.
    uint32_t keys;
    uint32_t without_keys; // those of WS_CHAIN_KEYS that make no sense for it
    uint32_t late_keys;    // those that it ignored in an earlier release
    // Keys that it brings along. Codes that give the same name share the key.
    const ws_param_t *own_keys;
    size_t own_key_count;
    // 0, or its standard's choice of `interleaver`, which it applies itself and has by default.
    unsigned own_interleaver;
    bool needs_shuffle; // `interleaver = random` is its default where a symbol's bits may differ
    bool takes_bit_quality; // it is designed for its channel, at `design_ebn0_db` if that is set

    // Its own decoders as a sum of WS_DECODER_BIT, of which the first is the default. `check` and
    // `create` find one of them in the key `decoder`. A code that has any also gets `decoder = osd`
    // without doing anything.
    uint32_t decoders;
    unsigned default_iterations; // if `iterations` is among its keys

    // Refuses bad settings and sets the keys that follow from the others, always including
    // info_bits and coded_bits. It runs several times for each point, so it must be quick.
    bool (*check)(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error);

    // Builds the encoder and decoder for one thread, from checked settings, and returns them
    // through ws_codec_new. Returns NULL on failure.
    ws_codec_t *(*create)(const ws_params_t *params, ws_error_t *error);

    // Encodes a batch of code blocks. Word i holds bit i of all 32 frames.
    void (*encode)(void *state, const uint32_t *info, uint32_t *codeword);

    // Decodes a batch from a row of soft bits for each bit of the codeword, into `decoding->bits`.
    // The soft bits are the sums over transmissions 0 to `transmission`, and 0 for a bit that was
    // never sent. Only the frames whose bit is set in `frames` matter.
    void (*decode)(void *state, const ws_llr_row_t *llrs, uint32_t frames, size_t transmission,
                   ws_decoding_t *decoding);

    // Frees the state.
    void (*destroy)(void *state);

    // The rest is optional.

    // Decodes from hard decisions, as an algebraic decoder does. It is used if `decode` is NULL, or
    // if `create` sets the codec's `is_hard`. Model `link` then also counts symbol errors, unless
    // rate matching, an interleaver or HARQ makes it combine soft bits first.
    void (*decode_hard)(void *state, const uint32_t *codeword, ws_decoding_t *decoding);

    // Returns when no frame of the decoding is pending. A code that has this function may leave
    // frames pending in `decode`, so that its vector lanes fill up with those of later batches.
    void (*finish)(void *state, size_t transmission, const ws_decoding_t *decoding);

    // Tells a code whose blocks differ which block of the frame the next `encode` or `decode` is
    // for.
    void (*select_block)(void *state, size_t block);

    // Tells a slow decoder of a flag, which may be NULL. Once it is set, results no longer matter.
    void (*watch)(void *state, const atomic_bool *is_abandoned);
};

// All codes, in the order of the choices of the key `code`. The list ends with NULL.
extern const ws_channel_code_t *const ws_channel_codes[];

// Returns whether its decoder iterates, and so counts its iterations.
static inline bool ws_channel_code_iterates(const ws_channel_code_t *code) {
    return code->keys & WS_KEY_BIT(WS_CODING_ITERATIONS);
}
