// Mapping by a table and demapping by a search of all points, for a constellation that has no
// structure to exploit.
#pragma once

#include "common/isa.h"
#include "waveform/dsp/constellation.h"

enum { WS_LEAST_TABLE_POINTS = 32 };

// The coordinates of the 2^bits points, indexed by label. Each array has room for at least
// WS_LEAST_TABLE_POINTS.
typedef struct {
    size_t bits;
    float *i, *q;
} ws_point_table_t;

typedef struct {
    // Maps bits to symbols->rows rows of symbols.
    void (*map)(const ws_point_table_t *points, const uint32_t *bits, ws_symbols_t *symbols);
    // Writes the labels of the nearest points.
    void (*decide)(const ws_point_table_t *points, const ws_symbols_t *symbols, uint32_t *bits);
    // Writes soft bits. `steps` turns a difference of squared distances into steps of a soft bit.
    void (*demap)(const ws_point_table_t *points, const ws_symbols_t *symbols, float steps,
                  ws_llr_row_t *llrs);
} ws_constellation_kernels_t;

WS_DECLARE_KERNELS(ws_constellation_kernels)
