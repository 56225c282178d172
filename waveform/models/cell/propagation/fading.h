// Fast fading: the power gain of a TDL channel of TR 38.901 clause 7.7.2, tabulated over the
// distance travelled and over the PRBs. Each link reads the table from a place of its own.
#pragma once

#include "waveform/models/cell/propagation/power_code.h"

#include <stddef.h>

enum {
    WS_FADING_ROWS_PER_WAVELENGTH = 32,
    WS_FADING_ROWS = 2048,  // after which a link's fading repeats
    WS_FADING_SHIFTS = 128, // in PRBs
};

// TDL-A, TDL-D and a constant gain. The value is also the key of the table's random phases.
typedef enum { WS_NLOS_FADING, WS_LOS_FADING, WS_NO_FADING } ws_fading_kind_t;

typedef struct {
    size_t columns;
    ws_power_code_t gains[]; // their mean is 1
} ws_fading_t;

// Release with free().
ws_fading_t *ws_fading_new(ws_fading_kind_t kind, double delay_spread_s, double prb_hz,
                           size_t prbs);

// The gains from PRB 0 on, of the link that has drawn `word`, after it has travelled `rows`.
static inline const ws_power_code_t *ws_fading_row(const ws_fading_t *fading, uint32_t word,
                                                   uint32_t rows) {
    return fading->gains + (word + rows) % WS_FADING_ROWS * fading->columns +
           word / WS_FADING_ROWS % WS_FADING_SHIFTS;
}
