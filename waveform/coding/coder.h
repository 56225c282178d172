// Any channel code of model `link`, for a model of your own. It is chosen with the keys of `link`,
// and does all of the coding: CRCs, segmentation, rate matching, interleaving and soft combining.
//
//     ws_coder_t *coder = ws_coder_new("code=nr-ldpc mcs=10 info_bits=2000", error);
//     ws_coder_encode(coder, info, coded);
//     ... modulate `coded`, apply a channel, and demap to `llrs` ...
//     ws_coder_decode(coder, llrs, decoded);
//
// It works on a batch of 32 frames; see waveform/dsp/batch.h. A coder serves one thread.
#pragma once

#include "waveform/dsp/constellation.h"

typedef struct ws_coder ws_coder_t;

// Creates a coder from key=value settings, separated by spaces. It takes the keys of `link` that
// come before `channel`, except for `matrix` and `constellation`, since it reads no
// file. Returns NULL on failure.
ws_coder_t *ws_coder_new(const char *settings, ws_error_t *error);

// Frees the coder. It takes NULL.
void ws_coder_destroy(ws_coder_t *coder);

// Returns the information bits of a frame.
size_t ws_coder_info_bits(const ws_coder_t *coder);

// Returns the bits that one transmission of a frame sends.
size_t ws_coder_coded_bits(const ws_coder_t *coder);

// Returns the modulation that the settings give, by `modulation` or by `mcs`, as a position in
// ws_constellation_names.
size_t ws_coder_modulation(const ws_coder_t *coder);

// Returns that modulation's constellation, with any `ring_ratios`. It lasts as long as the coder.
const ws_constellation_t *ws_coder_constellation(const ws_coder_t *coder);

// Starts a new batch of frames, and writes the bits of their first transmission.
void ws_coder_encode(ws_coder_t *coder, const uint32_t *info, uint32_t *coded);

// Decodes from a row of soft bits for each bit of the latest transmission, together with those of
// the earlier ones. Returns the frames that are wrong or fail a CRC. Call it once for each
// transmission.
uint32_t ws_coder_decode(ws_coder_t *coder, const ws_llr_row_t *llrs, uint32_t *decoded);

// Writes the bits of the next transmission, and returns the frames that need it. That is 0, and
// nothing is written, once all frames are through or the key `transmissions` allows no more.
uint32_t ws_coder_retransmit(ws_coder_t *coder, uint32_t *coded);
