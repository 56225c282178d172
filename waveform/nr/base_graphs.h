// The two LDPC base graphs of 5G NR. Their rows and columns are blocks of Z bits, where Z is the
// lifting size.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum {
    WS_NR_LIFTING_SETS = 8,
    WS_NR_VERSIONS = 4, // redundancy versions
    WS_NR_PUNCTURED_COLUMNS = 2,
    WS_NR_CORE_ROWS = 4, // each later row has a parity column that is in no other
    WS_NR_MAX_ROW_WEIGHT = 19,
};

// A non-zero block, with its shift for each set of lifting sizes. For each t below Z, it joins
// check row * Z + t to bit column * Z + (t + shift) mod Z.
typedef struct {
    uint8_t row, column;
    uint16_t shifts[WS_NR_LIFTING_SETS];
} ws_nr_entry_t;

typedef struct {
    size_t rows, info_columns;
    size_t rv_starts[WS_NR_VERSIONS]; // k0 / Z of each version; TS 38.212 Table 5.4.2.1-2
    const ws_nr_entry_t *entries;     // row by row
    size_t entry_count;
} ws_nr_graph_t;

// Base graphs 1 and 2.
extern const ws_nr_graph_t ws_nr_graphs[2];
