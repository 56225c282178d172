// The coding of the NR shared channel, from TS 38.212: CRCs, segmentation, the LDPC matrix, rate
// matching with a full circular buffer, and the bit interleaver. A column is a bit of a code
// block's codeword: first the information, then the filler bits, which are zero, and then the
// parity.
#pragma once

#include "waveform/fec/framing.h"
#include "waveform/ldpc/matrix.h"
#include "waveform/nr/base_graphs.h"

#include <stdbool.h>

typedef struct {
    ws_framing_t framing;
    const ws_nr_graph_t *graph;
    size_t lifting, lifting_set; // Z, and the index of its set in Table 5.3.2-1
} ws_nr_code_t;

// The CRCs of clause 5.1.
extern const ws_crc_t ws_nr_crc_24a, ws_nr_crc_24b, ws_nr_crc_16;

// Returns the base graph, 1 or 2, that clause 7.2.2 picks for the rate numerator / denominator.
size_t ws_nr_base_graph(size_t payload_bits, size_t numerator, size_t denominator);

// Returns the most information bits in a code block of this base graph: 8448 or 3840.
size_t ws_nr_max_block_bits(size_t base_graph);

// Returns the segmentation and lifting size for a payload. A transport block gets CRCs and may have
// any length. Otherwise the payload is a single code block without a CRC, and must fit in one.
ws_nr_code_t ws_nr_code(size_t payload_bits, size_t base_graph, bool is_transport_block);

// Returns the columns of the whole lifted matrix, with the punctured ones and the fillers.
size_t ws_nr_columns(const ws_nr_code_t *code);

// Returns how many of a transmission's `coded_bits` belong to this code block (E in clause
// 5.4.2.1). The standard has whole symbols only; any bits beyond them go to the last block.
size_t ws_nr_block_sent_bits(const ws_nr_code_t *code, size_t coded_bits, size_t symbol_bits,
                             size_t block);

// Writes the column of each of the `count` bits that a code block sends, after rate matching and
// interleaving. `interleaver_rows` is the bits per symbol, or 1 for no interleaver.
void ws_nr_sent_columns(const ws_nr_code_t *code, size_t redundancy_version, size_t count,
                        size_t interleaver_rows, uint32_t *columns);

// Creates the parity-check matrix for a decoder that has received the columns flagged in `is_sent`.
// It leaves out the fillers' ones, the checks beyond the core whose parity bit was not sent, and
// the columns after the last that is sent or checked.
ws_ldpc_matrix_t *ws_nr_matrix(const ws_nr_code_t *code, const bool *is_sent);
