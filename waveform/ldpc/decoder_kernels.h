// The vector kernels of the LDPC decoder: a table for each check-node rule. The number of lanes
// depends on the instruction set, which is safe because it changes no frame's result.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"
#include "waveform/ldpc/decoder_tables.h"

enum {
    WS_LDPC_MAX_LANES = 64,
    WS_LDPC_SCRATCH_VECTORS = 5 * WS_LDPC_GROUP_ROWS,
    WS_LDPC_NO_FRAME = -1,
    WS_LDPC_FACTOR_BITS = 15,
    WS_LDPC_PREFETCH_VECTORS = 128, // how far a kernel may look ahead of a message
};

// The constants of normalised and offset min-sum, in steps of its words.
typedef struct {
    unsigned fraction_bits;
    int16_t max_message, max_belief, offset;
    uint16_t factor; // in units of 2^-WS_LDPC_FACTOR_BITS
} ws_ldpc_words_t;

// The decoder's working memory. Its arrays hold vectors, with a value for each lane. An edge is a
// one in the matrix.
typedef struct {
    const ws_ldpc_matrix_t *matrix;
    ws_ldpc_decoder_tables_t *tables;
    void *beliefs;   // for each column: its posterior, the soft bit plus all messages
    void *messages;  // for each edge: what its row last added to its column's belief
    void *scratch;   // WS_LDPC_SCRATCH_VECTORS for each edge of the heaviest row
    void *converted; // WS_BATCH bytes for each column and for one more, which `convert` writes
    void
        *flooding; // the rule's `flooding_vectors` for each column; NULL if the schedule is layered
    void *soft_bits; // NULL, or for each column: those of the lanes in `halved`, for `unload`
    ws_ldpc_words_t words;

    // Sets of lanes, with lane l in bit l.
    uint64_t fresh;   // those that have not iterated since their frame was loaded
    uint64_t halving; // those whose values the next iteration halves first, to give them room
    uint64_t halved;  // those whose frame is or has been in `halving`
} ws_ldpc_lanes_t;

typedef struct ws_ldpc_rule_kernels {
    size_t lanes, vector_bytes;
    size_t flooding_vectors; // that the flooding schedule needs for each column, beside its belief

    // Converts a batch's soft bits to the rule's number format, once, ahead of all calls of `load`
    // for that batch. It is NULL if `load` converts them itself.
    void (*convert)(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs);

    // Sets the beliefs of lane l to the soft bits of frame frame_of_lane[l]. A lane with
    // WS_LDPC_NO_FRAME is left unchanged.
    void (*load)(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs,
                 const int8_t frame_of_lane[WS_LDPC_MAX_LANES]);

    // Runs one iteration, in which the fresh lanes ignore their old messages. Then it writes the
    // hard decisions as a batch (see dsp/batch.h) for every WS_BATCH lanes, one after the other.
    void (*iterate)(const ws_ldpc_lanes_t *lanes, uint32_t *decisions);

    // Returns the lanes in which nearly all beliefs are near the limit of their range. It is NULL
    // for a rule whose range is wide enough, which need not heed `halving`.
    uint64_t (*saturated)(const ws_ldpc_lanes_t *lanes);

    // Writes the soft bits that a halved lane was loaded with, as this frame of a batch. It is NULL
    // if `saturated` is.
    void (*unload)(const ws_ldpc_lanes_t *lanes, size_t lane, size_t frame, ws_llr_row_t *llrs);

    // If there are more than WS_BATCH lanes, the same rule on WS_BATCH, and otherwise NULL. Its
    // vectors are the first part of these.
    const struct ws_ldpc_rule_kernels *narrower;
} ws_ldpc_rule_kernels_t;

typedef ws_ldpc_rule_kernels_t ws_min_sum_kernels_t, ws_sum_product_kernels_t,
    ws_hardware_min_sum_kernels_t;

WS_DECLARE_KERNELS(ws_min_sum_kernels)
WS_DECLARE_KERNELS(ws_sum_product_kernels)
WS_DECLARE_KERNELS(ws_hardware_min_sum_kernels)
