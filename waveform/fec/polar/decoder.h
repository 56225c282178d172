// The successive-cancellation list decoder of a polar code, for batches of frames. Of the paths
// that meet the CRC it puts out the likeliest, and if none does, the likeliest of all.
//
// A frame's result depends only on its own soft bits.
#pragma once

#include "waveform/fec/decoding.h"
#include "waveform/fec/polar/code.h"

#include <stdatomic.h>

enum { WS_POLAR_MAX_LIST_SIZE = 32 };

typedef struct {
    size_t list_size;
    bool is_exact;       // sum-product in place of min-sum
    size_t crc_attempts; // so many of the best paths are tried against the CRC; 0 for all
} ws_polar_options_t;

// Returns whether shorter lists are tried first. That takes a CRC which their wrong paths meet less
// than once in a million times, and no limit on the attempts.
bool ws_polar_is_adaptive(ws_polar_options_t options, unsigned crc_bits);

typedef struct ws_polar_decoder ws_polar_decoder_t;

// Creates a decoder for one thread. The code must outlive it.
ws_polar_decoder_t *ws_polar_decoder_new(const ws_polar_code_t *code, ws_polar_options_t options);

// Frees a decoder that has no frame pending.
void ws_polar_decoder_destroy(ws_polar_decoder_t *decoder);

// Starts to decode these frames into messages, from a row of soft bits for each bit of the mother
// code. It may leave some pending, until frames of later calls fill the lanes beside them.
void ws_polar_decoder_submit(ws_polar_decoder_t *decoder, const ws_llr_row_t *llrs, uint32_t frames,
                             ws_decoding_t *decoding);

// Returns when no frame of the decoding is pending.
void ws_polar_decoder_finish(ws_polar_decoder_t *decoder, const ws_decoding_t *decoding);

// Tells the decoder of a flag, which may be NULL. Once it is set, results no longer matter.
void ws_polar_decoder_watch(ws_polar_decoder_t *decoder, const atomic_bool *is_abandoned);
