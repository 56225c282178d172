// Ordered-statistics decoding (Fossorier and Lin, 1995) of any short binary linear code, for a
// batch of frames (see dsp/batch.h).
//
// It decides the most reliable bits that fix a codeword, flips up to `order` of them in every way,
// and takes the codeword that contradicts the least sum of soft bits.
#pragma once

#include "waveform/dsp/batch.h"
#include "waveform/fec/osd/basis.h"

#include <stdatomic.h>

// A codeword is `offset` plus the rows of the information bits that are 1.
typedef struct {
    size_t info_bits, coded_bits; // each at most WS_MAX_OSD_BITS
    ws_osd_bits_t rows[WS_MAX_OSD_BITS], offset;
} ws_generator_t;

typedef struct ws_osd ws_osd_t;

// Creates a decoder for one thread, of an order from 0 to 5.
ws_osd_t *ws_osd_new(const ws_generator_t *generator, unsigned order);

// Frees the decoder. It takes NULL.
void ws_osd_destroy(ws_osd_t *osd);

// Gives the decoder a flag, or NULL. While it is set, decoding ends early with a meaningless
// result.
void ws_osd_watch(ws_osd_t *osd, const atomic_bool *is_abandoned);

// Decodes the set `frames` from a row of soft bits for each coded bit. The other frames get zeros.
void ws_osd_decode(ws_osd_t *osd, const ws_llr_row_t *llrs, uint32_t frames, uint32_t *info);
