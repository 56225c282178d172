// The cells of the tally of model `wifi`.
#pragma once

#include "common/tally.h"

// They follow the standard cells of common/tally.h.
enum {
    WS_WIFI_CODEWORDS = WS_STANDARD_CELLS,
    WS_WIFI_ITERATIONS,
    WS_WIFI_SINR_DB, // the sum over packets of their mean SINR

    // The effective SINR's sum of squares, sum and histogram, which only the abstractions have.
    WS_WIFI_EFFECTIVE_DB_SQUARED,
    WS_WIFI_EFFECTIVE_DB,
    WS_WIFI_EFFECTIVE_BINS, // the histogram's first bin

    WS_EFFECTIVE_LOW_DB = -50,
    WS_EFFECTIVE_HIGH_DB = 70,
    WS_EFFECTIVE_BINS_PER_DB = 10,
    WS_EFFECTIVE_BIN_COUNT =
        (WS_EFFECTIVE_HIGH_DB - WS_EFFECTIVE_LOW_DB) * WS_EFFECTIVE_BINS_PER_DB,

    WS_WIFI_ABSTRACTION_FIELDS = 2,
    WS_WIFI_ABSTRACTION_CELLS = WS_WIFI_EFFECTIVE_BINS + WS_EFFECTIVE_BIN_COUNT,
    WS_WIFI_SURVEY = WS_WIFI_SINR_DB + 1, // the survey's first cell, if the full PHY has one
};

// Returns the effective SINR at the centre of a bin of the histogram.
static inline double ws_effective_bin_db(size_t bin) {
    return WS_EFFECTIVE_LOW_DB + ((double)bin + 0.5) / WS_EFFECTIVE_BINS_PER_DB;
}
