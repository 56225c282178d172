// A convolutional encoder and a soft-decision Viterbi decoder, for a batch of frames (see
// dsp/batch.h). A frame starts in state zero, and a tail of zeros brings it back there.
#pragma once

#include "waveform/dsp/batch.h"
#include "waveform/fec/puncturing.h"

typedef struct ws_conv ws_conv_t;

// Creates an encoder and decoder, for one thread, of frames of `info_bits` bits. The code's memory
// must be 1 to WS_CONV_MAX_MEMORY.
ws_conv_t *ws_conv_new(const ws_conv_code_t *code, size_t info_bits);

// Creates an encoder and decoder that use `puncturing` instead of the code's own pattern.
ws_conv_t *ws_conv_new_punctured(const ws_conv_code_t *code, const ws_puncturing_t *puncturing,
                                 size_t info_bits);

// Frees the encoder and decoder. `conv` may be NULL.
void ws_conv_destroy(ws_conv_t *conv);

// Encodes the information and its tail, and writes the bits that puncturing leaves. With the code's
// own pattern, those are ws_conv_sent_bits(code, info_bits + ws_conv_memory(code)) words.
void ws_conv_encode(ws_conv_t *conv, const uint32_t *info, uint32_t *coded);

// Writes the most likely information bits, from a row of soft bits for each bit that was sent.
//
// The soft bits must have about their true scale, because the decoder rounds them to multiples of
// 1/4 and drops a path that is e^64 times less likely than the best. To bound its memory, it
// decodes a frame of over 4096 steps in windows, with a traceback depth of 1024 steps.
void ws_conv_decode(ws_conv_t *conv, const ws_llr_row_t *llrs, uint32_t *info);
