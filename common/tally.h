// A tally is the result of one block or of many: a flat array of 64-bit cells. The standard cells
// come first, then the model's own fields in the order of its description. Its bytes are what is
// hashed, sent and stored.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the formats are little-endian");

typedef union {
    uint64_t count;
    double sum;
} ws_cell_t;

enum {
    WS_FRAMES,
    WS_FRAME_ERRORS,
    WS_BITS,
    WS_BIT_ERRORS,
    WS_BIT_ERRORS_SQUARED, // a sum over frames, for the variance between them
    WS_STANDARD_CELLS
};

// Stands for the most bits that can fail together, if that is a whole frame and only the tally
// tells the frames' length.
#define WS_WHOLE_FRAMES UINT64_MAX

typedef enum {
    WS_FIELD_COUNTER,   // one cell
    WS_FIELD_SUM,       // one cell
    WS_FIELD_HISTOGRAM, // the sum of its values, then a counter for each bin
} ws_field_type_t;

typedef struct {
    const char *name;
    ws_field_type_t type;
    size_t bins;      // of equal width; values beyond the ends count in the outer bins
    double low, high; // the histogram's ends
    // The ends are powers of two, and each octave has the same number of equal bins. The first bin
    // reaches down to 0, and a quantile in it is 0.
    bool has_octaves;
    // Unless this is 0, a histogram sums its values as whole multiples of this unit. The sum then
    // does not depend on their order.
    double sum_unit;
} ws_field_t;

typedef struct {
    const ws_field_t *fields;
    size_t field_count;
    size_t series_cells; // counters after the fields: the rows of a time series
    // After the series, the moments of this many values, of which each replica gives one.
    size_t estimate_count;
} ws_layout_t;

enum { WS_MOMENT_COUNT, WS_MOMENT_SUM, WS_MOMENT_SQUARES, WS_MOMENT_CELLS }; // each is a `sum`

// Returns the index of a field's first cell. For `field_count`, it returns that of the time series.
size_t ws_layout_offset(const ws_layout_t *layout, size_t field);

// Returns the index of the first cell of an estimate's moments.
size_t ws_layout_moments(const ws_layout_t *layout, size_t estimate);

// Returns the number of cells in a tally of this layout.
size_t ws_layout_cells(const ws_layout_t *layout);

// Returns the size of a tally of this layout.
static inline size_t ws_layout_bytes(const ws_layout_t *layout) {
    return ws_layout_cells(layout) * sizeof(ws_cell_t);
}

// Adds `addend` to `total`. Floating-point sums are rounded, so tallies must be added in block
// order.
void ws_tally_add(const ws_layout_t *layout, ws_cell_t *total, const ws_cell_t *addend);

// Records one frame in the standard cells.
static inline void ws_tally_frame(ws_cell_t *tally, uint64_t bits, uint64_t bit_errors,
                                  unsigned is_frame_error) {
    tally[WS_FRAMES].count++;
    tally[WS_FRAME_ERRORS].count += is_frame_error;
    tally[WS_BITS].count += bits;
    tally[WS_BIT_ERRORS].count += bit_errors;
    tally[WS_BIT_ERRORS_SQUARED].sum += (double)bit_errors * (double)bit_errors;
}

// Records one value in a histogram. `cells` points to the field's first cell.
void ws_histogram_record(const ws_field_t *field, ws_cell_t *cells, double value);

// Returns the lower edge of a bin. For the number of bins, it returns the upper edge of the last.
double ws_histogram_edge(const ws_field_t *field, size_t bin);

// Returns the mean of the recorded values, or NaN if there are none. `cells` points to the field's
// first cell.
double ws_histogram_mean(const ws_field_t *field, const ws_cell_t *cells);

// Returns the value below which `share` of the recorded values lie, interpolated within its bin, or
// NaN if there are none. `cells` points to the field's first cell.
double ws_histogram_quantile(const ws_field_t *field, const ws_cell_t *cells, double share);
