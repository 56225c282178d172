// The iterative decoder of a turbo code. It works on one frame in each vector lane. Frames that
// take longer than those around them wait until there are enough to fill the lanes again, so a
// decoding may stay pending. A frame's bits and iterations depend on its own soft bits alone.
#pragma once

#include "waveform/fec/crc.h"
#include "waveform/fec/decoding.h"
#include "waveform/fec/turbo/code.h"

#include <stdatomic.h>

typedef enum { WS_TURBO_MAX_LOG_MAP, WS_TURBO_LOG_MAP } ws_turbo_rule_t;

// As `extrinsic_scale`, it stands for a scale that rises from 0.6 to 1 over the iterations.
#define WS_TURBO_RISING_SCALE 0.0F

typedef struct {
    ws_turbo_rule_t rule;
    uint16_t max_iterations;
    float extrinsic_scale;  // above 0 and at most 1
    ws_crc_t crc;           // that ends the block and starts at 0; it may have 0 bits
    bool never_stops_early; // shows what stopping costs
} ws_turbo_options_t;

// Returns the factor on the extrinsic LLRs of a pass. Iteration i, from 0, has passes 2 i and 2 i
// + 1.
float ws_turbo_scale(const ws_turbo_options_t *options, unsigned pass);

typedef struct ws_turbo_decoder ws_turbo_decoder_t;

// Creates a decoder. The code must outlive it.
ws_turbo_decoder_t *ws_turbo_decoder_new(const ws_turbo_code_t *code, ws_turbo_options_t options);

// Frees the decoder. It takes NULL.
void ws_turbo_decoder_destroy(ws_turbo_decoder_t *decoder);

// A batch of code blocks to decode.
typedef struct {
    const ws_llr_row_t *llrs; // a row for each bit of the codeword
    uint32_t frames;
    size_t filler_bits; // at the start of the block: known zeros, whatever their soft bits say
    size_t first_bit;   // where the bits after those go in the decoding's `bits`
} ws_turbo_batch_t;

// Starts to decode a batch, whose soft bits are not needed afterwards. The decoding must stay in
// place while any of its frames is pending.
void ws_turbo_decoder_submit(ws_turbo_decoder_t *decoder, const ws_turbo_batch_t *batch,
                             ws_decoding_t *decoding);

// Returns when this decoder has no frame of the decoding left.
void ws_turbo_decoder_finish(ws_turbo_decoder_t *decoder, const ws_decoding_t *decoding);

// Tells the decoder of a flag, which may be NULL. Once it is set, all frames end at once.
void ws_turbo_decoder_watch(ws_turbo_decoder_t *decoder, const atomic_bool *is_abandoned);
