// The tally of model `wifi`.
#pragma once

#include "common/tally.h"

// After the standard cells.
enum {
    WS_WIFI_CODEWORDS = WS_STANDARD_CELLS,
    WS_WIFI_ITERATIONS,
    WS_WIFI_SINR_DB, // this and the next two are sums over packets

    // Only the abstractions have the last two fields.
    WS_WIFI_EFFECTIVE_DB_SQUARED,
    WS_WIFI_EFFECTIVE_DB,
    WS_WIFI_EFFECTIVE_BINS, // the first of its histogram's

    WS_EFFECTIVE_LOW_DB = -50,
    WS_EFFECTIVE_HIGH_DB = 70,
    WS_EFFECTIVE_BINS_PER_DB = 10,
    WS_EFFECTIVE_BIN_COUNT =
        (WS_EFFECTIVE_HIGH_DB - WS_EFFECTIVE_LOW_DB) * WS_EFFECTIVE_BINS_PER_DB,

    WS_WIFI_ABSTRACTION_FIELDS = 2,
    WS_WIFI_ABSTRACTION_CELLS = WS_WIFI_EFFECTIVE_BINS + WS_EFFECTIVE_BIN_COUNT,
    WS_WIFI_SURVEY = WS_WIFI_SINR_DB + 1, // of the full PHY, with `survey_db`
};

static inline double ws_effective_bin_db(size_t bin) {
    return WS_EFFECTIVE_LOW_DB + ((double)bin + 0.5) / WS_EFFECTIVE_BINS_PER_DB;
}
