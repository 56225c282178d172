// A constellation, described by its points and their labels, with a mapper and a demapper for it.
// Any set of points works. One that equals a constellation of modem.h gets that modem's quicker
// kernels.
#pragma once

#include "common/error.h"
#include "waveform/dsp/symbols.h"

enum { WS_MAX_SYMBOL_BITS = 12 };

typedef struct {
    double i, q;
    uint32_t label; // the bits that the point carries, the first of them in bit 0
} ws_constellation_point_t;

typedef struct ws_constellation ws_constellation_t;

// The names of the built-in constellations, ending with NULL. The first are those of
// ws_modulation_t, in its order.
extern const char *const ws_constellation_names[];

// Creates a constellation, scaled to unit mean energy. The count must be a power of two from 2 to
// 4096, and each label below it must occur once. Returns NULL on failure.
ws_constellation_t *ws_constellation_new(const ws_constellation_point_t *points, size_t count,
                                         ws_error_t *error);

// Creates the built-in constellation at this position in ws_constellation_names.
ws_constellation_t *ws_named_constellation(size_t position);

// Returns the bits per symbol of the built-in constellation at this position, without creating it.
size_t ws_named_constellation_bits(size_t position);

// Multiplies all points by a positive factor, so that their mean energy is its square.
void ws_constellation_scale(ws_constellation_t *constellation, double factor);

// Frees the constellation, which may be NULL.
void ws_constellation_destroy(ws_constellation_t *constellation);

// Returns the constellation's bits per symbol.
size_t ws_constellation_bits(const ws_constellation_t *constellation);

// Returns the scaled point that has this label.
ws_constellation_point_t ws_constellation_point(const ws_constellation_t *constellation,
                                                uint32_t label);

// Maps bits to `rows` symbols, at most WS_SYMBOL_ROWS.
void ws_constellation_map(const ws_constellation_t *constellation, const uint32_t *bits,
                          size_t rows, ws_symbols_t *symbols);

// Makes hard decisions: writes the label of the point nearest to each symbol, a word for each bit.
void ws_constellation_decide(const ws_constellation_t *constellation, const ws_symbols_t *symbols,
                             uint32_t *bits);

// Writes a row of max-log soft bits for each bit of each symbol. `noise_power` is N0, the variance
// of I and Q together.
void ws_constellation_demap(const ws_constellation_t *constellation, const ws_symbols_t *symbols,
                            float noise_power, ws_llr_row_t *llrs);
