// Which resource elements of a slot carry what, for the PDSCH and the PUSCH with mapping type A
// (TS 38.211 clauses 6.3.1, 6.4.1, 7.3.1 and 7.4.1).
#pragma once

#include "waveform/ch_estimation/pilots.h"

// Sets of the subcarriers of a PRB.
enum { WS_ALL_SUBCARRIERS = 0xFFF, WS_ODD_SUBCARRIERS = 0xAAA };

typedef struct {
    size_t first_prb, prbs;
    ws_symbol_span_t symbols; // from 0, 1 or 2 on
    size_t layers;
    size_t dmrs_additional; // positions, 0 to 3
    size_t cdm_groups;      // without data; at least those of the layers are
    size_t ptrs_symbols;    // the spacing of the PT-RS, or 0 for none
    size_t ptrs_prbs;
    uint16_t reserved_symbols, reserved_subcarriers; // sets; the subcarriers are of each PRB
} ws_allocation_t;

typedef struct {
    ws_allocation_t allocation;
    ws_pilot_symbols_t dmrs;
    float dmrs_boost;         // TS 38.214 Table 4.1-1
    size_t dmrs_prb_elements; // that the DM-RS keeps free of data in a PRB
    uint16_t ptrs_symbol_set; // these have a PT-RS in subcarrier 0 of every `ptrs_prbs`-th PRB
    uint16_t data_sets[WS_SLOT_SYMBOLS]; // of a PRB's subcarriers, with those of the PT-RS
    size_t data_elements[WS_SLOT_SYMBOLS], slot_data_elements; // of one layer
} ws_slot_format_t;

// Returns the format of an allocation that includes symbol 2.
ws_slot_format_t ws_slot_format(const ws_allocation_t *allocation);

// Returns the resource elements of one layer from which TS 38.214 clause 5.1.3.2 computes the
// transport block size, with this overhead in each PRB. It is 0 if the overhead leaves none.
size_t ws_slot_sizing_elements(const ws_slot_format_t *format, size_t overhead);

// Writes the subcarriers of a symbol that carry data, in rising order.
void ws_slot_data_subcarriers(const ws_slot_format_t *format, size_t symbol, uint16_t *subcarriers);
