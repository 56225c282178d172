// The systematic encoder of the AR4JA codes, for a batch of frames (see dsp/batch.h). Its time
// grows as M log M, where a dense generator matrix would take M^2.
#pragma once

#include "waveform/ldpc/ccsds/ar4ja.h"

typedef struct ws_ar4ja_encoder ws_ar4ja_encoder_t;

// Creates an encoder. Release it with free().
ws_ar4ja_encoder_t *ws_ar4ja_encoder_new(ws_ar4ja_t code);

// Fills in the parity bits, the punctured ones too, after the information at the start of
// `codewords`. Threads may share an encoder.
void ws_ar4ja_encode(const ws_ar4ja_encoder_t *encoder, uint32_t *codewords);
