// The vector kernels of the LDPC decoder: a table for each check-node rule, and one that the rules
// share. The number of lanes depends on the instruction set, which is safe because it changes no
// frame's result.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/batch.h"
#include "waveform/ldpc/decoder_tables.h"

enum { WS_LDPC_SCRATCH_VECTORS = 5 * WS_LDPC_GROUP_ROWS, WS_LDPC_NO_FRAME = -1 };

// The decoder's working memory. Its arrays hold vectors, with a value for each lane. An edge is a
// one in the matrix.
typedef struct {
    const ws_ldpc_matrix_t *matrix;
    ws_ldpc_decoder_tables_t *tables;
    void *beliefs;   // for each column: its posterior, the soft bit plus all messages
    void *messages;  // for each edge: what its row last added to its column's belief
    void *scratch;   // WS_LDPC_SCRATCH_VECTORS for each edge of the heaviest row
    void *converted; // WS_BATCH bytes for each column, which `convert` writes

    uint32_t halved; // the lanes whose frame has been through `halve`
} ws_ldpc_lanes_t;

typedef struct {
    size_t lanes, vector_bytes;

    // Converts a batch's soft bits to the rule's number format, once, ahead of all calls of `load`
    // for that batch. It is NULL if `load` converts them itself.
    void (*convert)(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs);

    // Sets the beliefs of lane l to the soft bits of frame frame_of_lane[l]. A lane with
    // WS_LDPC_NO_FRAME is left unchanged.
    void (*load)(const ws_ldpc_lanes_t *lanes, const ws_llr_row_t *llrs,
                 const int8_t frame_of_lane[WS_BATCH]);

    // Runs one iteration, in which the `fresh` lanes ignore their old messages. Then it writes a
    // word of hard decisions for each column, with lane l in bit l.
    void (*iterate)(const ws_ldpc_lanes_t *lanes, uint32_t fresh, uint32_t *decisions);

    // Returns the lanes in which nearly all beliefs are near the limit of their range. It is NULL
    // for a rule whose range is wide enough.
    uint32_t (*saturated)(const ws_ldpc_lanes_t *lanes);

    // Halves all values of these lanes, which gives them room to grow again.
    void (*halve)(const ws_ldpc_lanes_t *lanes, uint32_t chosen);
} ws_ldpc_rule_kernels_t;

typedef ws_ldpc_rule_kernels_t ws_min_sum_kernels_t, ws_sum_product_kernels_t;

WS_DECLARE_KERNELS(ws_min_sum_kernels)
WS_DECLARE_KERNELS(ws_sum_product_kernels)

// What both rules share.
typedef struct {
    // Returns the lanes whose decisions fail a parity check. It may stop once all of `lanes` have
    // failed.
    uint32_t (*failing)(const ws_ldpc_matrix_t *matrix, const uint32_t *decisions, uint32_t lanes);

    // Copies bit `from_bit` of each of `count` words to bit `to_bit` of the same word of `to`.
    void (*copy_bit)(const uint32_t *from, unsigned from_bit, uint32_t *to, unsigned to_bit,
                     size_t count);
} ws_ldpc_bit_kernels_t;

WS_DECLARE_KERNELS(ws_ldpc_bit_kernels)

enum { WS_LDPC_MAX_CONSTANT_WEIGHT = 22 };

// Runs `statement` with `constant` set to `weight`, known at compile time for the row weights of
// the standards' codes, so that loops over a row unroll.
#define WS_WEIGHT_CASE(value, constant, statement)                                                 \
    case value: {                                                                                  \
        const size_t constant = value;                                                             \
        statement;                                                                                 \
    } break;
#define WS_WITH_CONSTANT_WEIGHT(weight, constant, statement)                                       \
    switch (weight) {                                                                              \
        WS_WEIGHT_CASE(3, constant, statement)                                                     \
        WS_WEIGHT_CASE(4, constant, statement)                                                     \
        WS_WEIGHT_CASE(5, constant, statement)                                                     \
        WS_WEIGHT_CASE(6, constant, statement)                                                     \
        WS_WEIGHT_CASE(7, constant, statement)                                                     \
        WS_WEIGHT_CASE(8, constant, statement)                                                     \
        WS_WEIGHT_CASE(9, constant, statement)                                                     \
        WS_WEIGHT_CASE(10, constant, statement)                                                    \
        WS_WEIGHT_CASE(11, constant, statement)                                                    \
        WS_WEIGHT_CASE(14, constant, statement)                                                    \
        WS_WEIGHT_CASE(15, constant, statement)                                                    \
        WS_WEIGHT_CASE(19, constant, statement)                                                    \
        WS_WEIGHT_CASE(20, constant, statement)                                                    \
        WS_WEIGHT_CASE(21, constant, statement)                                                    \
        WS_WEIGHT_CASE(22, constant, statement)                                                    \
    default: {                                                                                     \
        const size_t constant = weight;                                                            \
        statement;                                                                                 \
    }                                                                                              \
    }
