// The encoder of a polar code, for a batch of frames (see dsp/batch.h).
#pragma once

#include "waveform/fec/polar/code.h"

typedef struct ws_polar_encoder ws_polar_encoder_t;

// Creates an encoder for one thread. The code must outlive it.
ws_polar_encoder_t *ws_polar_encoder_new(const ws_polar_code_t *code);

// Frees the encoder.
void ws_polar_encoder_destroy(ws_polar_encoder_t *encoder);

// Writes the whole codewords of the mother code, for messages that have their CRC already.
void ws_polar_encode(ws_polar_encoder_t *encoder, const uint32_t *message, uint32_t *codeword);
