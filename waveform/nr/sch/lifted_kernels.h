// The vector kernels for one NR code block, whose lanes run along the lifting size Z. A bit is a
// byte that is 0 or -1, and a soft bit is an LLR in steps of 1/8. Every array needs
// WS_LIFTED_SPARE_BYTES after its end.
#pragma once

#include "common/isa.h"
#include "waveform/nr/base_graphs.h"

enum {
    WS_LIFTED_MAX_Z = 384,
    WS_LIFTED_SPARE_BYTES = 64,
    WS_LIFTED_MAX_ROWS = 46,
    WS_LIFTED_MAX_EDGES = 316,
    WS_LIFTED_CORE_COLUMNS = 26, // those in more than one row, at most
    WS_LIFTED_COLUMN_BYTES = WS_LIFTED_MAX_Z + WS_LIFTED_SPARE_BYTES,
    WS_SOFT_STEPS_PER_UNIT = 8,
};

// A base graph at one lifting size.
typedef struct {
    size_t lifting, info_columns, rows;
    uint16_t row_starts[WS_LIFTED_MAX_ROWS + 1]; // among the edges
    struct {
        uint16_t column, shift;
    } edges[WS_LIFTED_MAX_EDGES];
} ws_lifted_graph_t;

// The state of a layered decoder.
typedef struct {
    // A row reads a column at its own shift, and writes it from that bit on to the column's other
    // side, so all writes are aligned. A copy of the start follows, so no read needs to wrap.
    _Alignas(64) int8_t beliefs[WS_LIFTED_CORE_COLUMNS][2][WS_LIFTED_COLUMN_BYTES];
    int8_t messages[WS_LIFTED_MAX_EDGES * WS_LIFTED_MAX_Z];
    uint16_t sides[WS_LIFTED_CORE_COLUMNS], starts[WS_LIFTED_CORE_COLUMNS];
    const int8_t *extension; // the soft bits of the later columns, each of which is in one row
    uint64_t rows;           // the set of those that are used
    bool is_fresh;           // there are no messages yet
    bool is_halved;          // all values are in steps of 1/4
} ws_lifted_state_t;

typedef struct {
    // Fills in the parity of the core rows, and of the others in the set `rows`. The codeword
    // starts with its information and fillers.
    void (*encode)(const ws_lifted_graph_t *graph, uint64_t rows, int8_t *codeword);

    // Runs one iteration of the rule of ldpc/min_sum_rule.h, from the last row to the first.
    void (*iterate)(const ws_lifted_graph_t *graph, ws_lifted_state_t *state);

    // Returns whether the beliefs' signs meet the core rows.
    bool (*meets_core)(const ws_lifted_graph_t *graph, const ws_lifted_state_t *state);

    // Writes the beliefs of the information columns in their order.
    void (*read_beliefs)(const ws_lifted_graph_t *graph, const ws_lifted_state_t *state,
                         int8_t *beliefs);

    // Returns whether nearly all beliefs of the first columns are near the limit of their range.
    bool (*is_saturated)(const ws_lifted_graph_t *graph, const ws_lifted_state_t *state);

    // Halves the beliefs and the messages.
    void (*halve)(const ws_lifted_graph_t *graph, ws_lifted_state_t *state);

    // Writes `count` bits that are packed with the first in the lowest place, and some more.
    void (*unpack)(const uint8_t *packed, size_t count, int8_t *bits);

    // Packs the signs of `count` soft bits, and of some more.
    void (*pack)(const int8_t *soft, size_t count, uint8_t *packed);

    // Adds `count` soft bits to `sums`, each negated where its bit in `flips` is set.
    void (*combine)(const int8_t *soft, const int8_t *flips, size_t count, int8_t *sums);

    // Writes the exclusive or of `count` pairs of bits, and of some more.
    void (*scramble)(const int8_t *bits, const int8_t *flips, size_t count, int8_t *scrambled);
} ws_lifted_kernels_t;

WS_DECLARE_KERNELS(ws_lifted_kernels)
