// Feed-forward convolutional codes with a zero tail, as `code = conv` and for other models.
#pragma once

#include "waveform/coding/codec.h"
#include "waveform/fec/puncturing.h"

// Creates a codec whose codeword is what the pattern sends of the information and the tail.
ws_codec_t *ws_conv_codec_new(const ws_conv_code_t *code, const ws_puncturing_t *puncturing,
                              size_t info_bits);

// Creates a codec that sends no tail; see fec/tail_biting/tail_biting.h for the limits.
ws_codec_t *ws_tail_biting_codec_new(const ws_conv_code_t *code, const ws_puncturing_t *puncturing,
                                     size_t info_bits);
