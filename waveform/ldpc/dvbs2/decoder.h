// The default decoder of DVB-S2's LDPC codes: the corrected min-sum of ldpc/min_sum_rule.h, layer
// by layer. A decoder serves one thread.
//
// With a frame in each vector lane, such long codes would not fit a core's cache. So it takes one
// frame at a time, with the 360 checks of a layer in the lanes.
#pragma once

#include "waveform/fec/decoding.h"
#include "waveform/ldpc/dvbs2/layers.h"

#include <stdatomic.h>

typedef struct ws_dvbs2_decoder ws_dvbs2_decoder_t;

// Creates a decoder. The layers must outlive it.
ws_dvbs2_decoder_t *ws_dvbs2_decoder_new(const ws_dvbs2_layers_t *code, uint16_t max_iterations);

// Frees the decoder, which may be NULL.
void ws_dvbs2_decoder_destroy(ws_dvbs2_decoder_t *decoder);

// Gives the decoder a flag that cancels its work, or NULL for none. While the flag is set, frames
// end at once with a meaningless result.
void ws_dvbs2_decoder_watch(ws_dvbs2_decoder_t *decoder, const atomic_bool *is_abandoned);

// Decodes the set `frames` of a batch, from a row of soft bits for each bit of the codeword. It
// writes the LDPC code's information bits, which are zeros for the other frames.
void ws_dvbs2_decode(ws_dvbs2_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                     ws_decoding_t *decoding);
