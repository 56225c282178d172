// The concatenated code of CCSDS 131.0-B: interleaved Reed-Solomon codewords inside the
// convolutional code of constraint length 7. It works on a batch of frames; see dsp/batch.h.
//
// A frame is one code block, which a tail of six zeros ends. The sync marker and the randomiser are
// left out.
#pragma once

#include "waveform/dsp/batch.h"
#include "waveform/fec/algebraic/rs.h"

enum { WS_CCSDS_RS_SYMBOLS = 255, WS_CCSDS_INNER_RATES = 5 };

// The convolutional code's rates are p / (p + 1) for these periods p of its puncturing.
extern const unsigned ws_ccsds_inner_periods[WS_CCSDS_INNER_RATES];

typedef struct {
    size_t correctable_errors; // E, which is 16 or 8
    size_t depth;              // I, the number of codewords
    size_t info_symbols;       // of each; fewer than 255 - 2E leave a virtual fill
    size_t inner_rate;         // a position in ws_ccsds_inner_periods
} ws_ccsds_concat_code_t;

// Returns the Reed-Solomon code of each codeword.
ws_rs_code_t ws_ccsds_outer_code(const ws_ccsds_concat_code_t *code);

// Returns the bits that a frame sends, with its tail.
size_t ws_ccsds_concat_coded_bits(const ws_ccsds_concat_code_t *code);

typedef struct ws_ccsds_concat ws_ccsds_concat_t;

// Creates an encoder and decoder for one thread.
ws_ccsds_concat_t *ws_ccsds_concat_new(const ws_ccsds_concat_code_t *code);

// Frees the encoder and decoder. It takes NULL.
void ws_ccsds_concat_destroy(ws_ccsds_concat_t *concat);

// Writes the bits that are sent. Information byte j belongs to codeword j mod I.
void ws_ccsds_concat_encode(ws_ccsds_concat_t *concat, const uint32_t *info, uint32_t *coded);

// Writes the information bits of `frames`, from a row of soft bits for each bit that was sent. A
// codeword that cannot be corrected keeps the Viterbi decoder's bits.
void ws_ccsds_concat_decode(ws_ccsds_concat_t *concat, const ws_llr_row_t *llrs, uint32_t frames,
                            uint32_t *info);
