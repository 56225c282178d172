// The mutual information and the dispersion of a constellation whose points are equally likely.
// They are tabulated against the SNR as they are needed, so that many curves cost little more than
// one.
#pragma once

#include "waveform/dsp/constellation.h"
#include "waveform/limits/rician.h"

// For each symbol.
typedef struct {
    double capacity_bits, dispersion_bits2;
} ws_information_t;

typedef struct ws_information_table ws_information_table_t;

// The tables that have been asked for. It starts zeroed.
typedef struct {
    ws_information_table_t **items;
    size_t count;
} ws_information_tables_t;

// Returns the constellation's table, and adds it if it is new. With `is_bitwise` the capacity is
// that of BICM, and there is no dispersion.
ws_information_table_t *ws_information_table_of(ws_information_tables_t *tables,
                                                const ws_constellation_t *constellation,
                                                bool is_bitwise);

// Frees the tables.
void ws_information_tables_clear(ws_information_tables_t *tables);

// Returns the real dimensions that a symbol takes: 1 if its points lie on a line, or else 2.
size_t ws_information_dimensions(const ws_information_table_t *table);

// Returns the figures at a mean Es/N0, under fading that is drawn for each symbol and known to the
// receiver.
ws_information_t ws_information_at(ws_information_table_t *table, double esn0_db,
                                   const ws_fading_node_t *fading, size_t node_count);
