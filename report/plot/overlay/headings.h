// What a column's heading says about its numbers, in the spellings of papers and spreadsheets.
#pragma once

#include <stdbool.h>

typedef enum {
    WS_NO_QUANTITY,
    WS_EBN0,
    WS_ESN0,
    WS_SNR,
    WS_SINR,
    WS_BER,
    WS_SER,
    WS_FER, // also the BLER and the PER
    WS_FIRST_FER,
    WS_THROUGHPUT,
    WS_CUMULATIVE_SHARE,
    WS_TALLY, // of frames, errors or iterations, or a spread
} ws_quantity_t;

typedef enum {
    WS_NO_UNIT,
    WS_PERCENT,
    WS_DECIBELS,
    WS_LINEAR,
    WS_LOGARITHM,
    WS_BITS_PER_SYMBOL,
    WS_BITS_PER_SECOND,
    WS_SECONDS,
    WS_OTHER_UNIT,
} ws_unit_t;

typedef enum { WS_VALUE, WS_LOW_END, WS_HIGH_END } ws_interval_part_t;

typedef struct {
    char letters[128]; // its letters and digits in lower case, without the interval's end
    char stem[128];    // the same without the unit
    ws_quantity_t quantity;
    ws_unit_t unit;
    double scale; // of the unit, such as 1e6 for Mb/s
    ws_interval_part_t part;
    bool has_own_words; // beside the quantity and the unit, as in "BLER, 16QAM"
} ws_heading_t;

// Reads a heading, an axis's label or the name of a column of the export.
ws_heading_t ws_heading_of(const char *text);

// Returns the quantities that a title or a comment names, with the bit 1 << quantity for each.
unsigned ws_quantities_in(const char *text);

// Returns whether the quantity is a ratio of signal to noise.
static inline bool ws_is_signal_ratio(ws_quantity_t quantity) {
    return quantity >= WS_EBN0 && quantity <= WS_SINR;
}

// Returns whether the quantity is an error rate.
static inline bool ws_is_rate_of_errors(ws_quantity_t quantity) {
    return quantity >= WS_BER && quantity <= WS_FIRST_FER;
}
