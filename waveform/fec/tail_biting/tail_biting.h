// A tail-biting convolutional code, for a batch of frames (see dsp/batch.h). The encoder starts in
// the state that the frame's last bits leave it in, so no tail is sent. The decoder finds the most
// likely codeword over all starting states.
#pragma once

#include "waveform/dsp/batch.h"
#include "waveform/fec/puncturing.h"

#include <stdatomic.h>

// So that no path metric overflows.
enum { WS_MAX_TAIL_BITING_BITS = 5000 };

typedef struct ws_tail_biting ws_tail_biting_t;

// Creates an encoder and decoder for one thread. `info_bits` is at least the code's memory, and at
// most WS_MAX_TAIL_BITING_BITS.
ws_tail_biting_t *ws_tail_biting_new(const ws_conv_code_t *code, const ws_puncturing_t *puncturing,
                                     size_t info_bits);

// Frees the encoder and decoder. It takes NULL.
void ws_tail_biting_destroy(ws_tail_biting_t *self);

// Gives the decoder a flag, or NULL. While it is set, decoding ends early with a meaningless
// result.
void ws_tail_biting_watch(ws_tail_biting_t *self, const atomic_bool *is_abandoned);

// Writes the ws_puncturing_sent_bits(puncturing, info_bits) bits that are sent.
void ws_tail_biting_encode(ws_tail_biting_t *self, const uint32_t *info, uint32_t *coded);

// Decodes the set `frames` from a row of soft bits for each bit that was sent. The other frames'
// bits are arbitrary.
void ws_tail_biting_decode(ws_tail_biting_t *self, const ws_llr_row_t *llrs, uint32_t frames,
                           uint32_t *info);
