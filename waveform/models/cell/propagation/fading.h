// Fast fading: the power gain of a TDL channel, as a table with a row for each step of distance
// travelled and a column for each PRB. All links share the table, each from its own random row and
// column.
#pragma once

#include "waveform/models/cell/propagation/gain_code.h"

#include <stddef.h>

enum {
    WS_FADING_ROWS_PER_WAVELENGTH = 32,
    WS_FADING_ROWS = 2048,  // after which a link's fading repeats
    WS_FADING_SHIFTS = 128, // the columns at which a link can start
};

// TDL-A, TDL-D and a constant gain. The value is also the key of the table's random phases.
typedef enum { WS_NLOS_FADING, WS_LOS_FADING, WS_NO_FADING } ws_fading_kind_t;

typedef struct {
    size_t columns;
    ws_gain_code_t gains[]; // their mean is 1
} ws_fading_table_t;

// Creates the table for a band of `prbs` PRBs, each `prb_hz` wide. Release it with free().
ws_fading_table_t *ws_fading_table_new(ws_fading_kind_t kind, double delay_spread_s, double prb_hz,
                                       size_t prbs);

// Returns a link's gains from PRB 0 on, after its UE has travelled `rows` rows. `word` is the
// link's random word, which sets where it starts in the table.
static inline const ws_gain_code_t *ws_fading_table_row(const ws_fading_table_t *fading,
                                                        uint32_t word, uint32_t rows) {
    return fading->gains + (word + rows) % WS_FADING_ROWS * fading->columns +
           word / WS_FADING_ROWS % WS_FADING_SHIFTS;
}
