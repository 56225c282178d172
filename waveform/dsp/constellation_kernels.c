#include "waveform/dsp/constellation_kernels.h"

#include "common/simd/lookup.h"
#include "common/simd/sign_table.h"
#include "waveform/dsp/llr_simd.h"

#include <float.h>

enum { MAX_COLUMN_BITS = 3 };

_Static_assert((int)WS_LEAST_TABLE_POINTS == (int)WS_SHORT_TABLE_FLOATS, "they are read whole");

static void map(const ws_point_table_t *points, const uint32_t *bits, ws_symbols_t *symbols) {
    const ws_point_table_t table = *points;
    const bool is_short = 1U << table.bits <= WS_SHORT_TABLE_FLOATS;
    for (size_t row = 0; row < symbols->rows; row++, bits += table.bits) {
        WS_UNROLL
        for (unsigned frame = 0; frame < WS_BATCH; frame += LANES32) {
            vu32 labels = {0};
            for (size_t bit = 0; bit < table.bits; bit++)
                labels = labels >> 1 | (vu32)vf32_flip_by_table((vf32){0}, bits[bit], frame);
            labels >>= (uint32_t)(32 - table.bits);
            const size_t at = row * WS_BATCH + frame;
            vf32_store(symbols->i + at, is_short ? vf32_look_up_short(table.i, labels)
                                                 : vf32_look_up(table.i, labels));
            vf32_store(symbols->q + at, is_short ? vf32_look_up_short(table.q, labels)
                                                 : vf32_look_up(table.q, labels));
        }
    }
}

// Turns the least distance for each value of some bits into the margins of those bits.
WS_INLINE void fold_margins(size_t bit_count, vf32 *least, vf32 *margins) {
    WS_UNROLL
    for (size_t n = 1; n <= bit_count; n++) {
        const size_t bit = bit_count - n, half = (size_t)1 << bit;
        vf32 of_zero = least[0], of_one = least[half];
        WS_UNROLL
        for (size_t k = 1; k < half; k++) {
            of_zero = vf32_min(of_zero, least[k]);
            of_one = vf32_min(of_one, least[half + k]);
        }
        margins[bit] = of_one - of_zero;
        WS_UNROLL
        for (size_t k = 0; k < half; k++)
            least[k] = vf32_min(least[k], least[half + k]);
    }
}

// Lays the points out in a matrix, in which a label's low bits choose the column. The least
// distances of the rows and the columns then take two comparisons a point, and not one for each
// bit.
WS_INLINE void search(size_t column_bits, size_t row_bits, const ws_point_table_t *points, vf32 i,
                      vf32 q, vf32 *margins) {
    const size_t width = (size_t)1 << column_bits;
    const vf32 far = vf32_splat(FLT_MAX);
    vf32 of_column[1 << MAX_COLUMN_BITS], of_row_bit[WS_MAX_SYMBOL_BITS][2];
    WS_UNROLL
    for (size_t column = 0; column < width; column++)
        of_column[column] = far;
    for (size_t bit = 0; bit < row_bits; bit++)
        of_row_bit[bit][0] = of_row_bit[bit][1] = far;
    for (size_t row = 0; row < (size_t)1 << row_bits; row++) {
        vf32 of_row = far;
        WS_UNROLL
        for (size_t column = 0; column < width; column++) {
            const size_t label = row * width + column;
            const vf32 across = i - points->i[label], up = q - points->q[label];
            const vf32 squared = across * across + up * up;
            of_column[column] = vf32_min(of_column[column], squared);
            of_row = column == 0 ? squared : vf32_min(of_row, squared);
        }
        for (size_t bit = 0; bit < row_bits; bit++)
            of_row_bit[bit][row >> bit & 1] = vf32_min(of_row_bit[bit][row >> bit & 1], of_row);
    }
    fold_margins(column_bits, of_column, margins);
    for (size_t bit = 0; bit < row_bits; bit++)
        margins[column_bits + bit] = of_row_bit[bit][1] - of_row_bit[bit][0];
}

// Finds, for each bit, the squared distance to the nearest point whose label has a 1 there, minus
// that to the nearest with a 0.
static void find_margins(const ws_point_table_t *points, const ws_symbols_t *symbols, size_t at,
                         vf32 margins[WS_MAX_SYMBOL_BITS]) {
    const vf32 i = vf32_load(symbols->i + at);
    const vf32 q = symbols->has_q ? vf32_load(symbols->q + at) : vf32_splat(0);
    if (points->bits == 4)
        search(2, 2, points, i, q, margins);
    else if (points->bits == 5)
        search(MAX_COLUMN_BITS, 2, points, i, q, margins);
    else if (points->bits >= MAX_COLUMN_BITS)
        search(MAX_COLUMN_BITS, points->bits - MAX_COLUMN_BITS, points, i, q, margins);
    else
        search(1, points->bits - 1, points, i, q, margins);
}

static void decide(const ws_point_table_t *points, const ws_symbols_t *symbols, uint32_t *bits) {
    memset(bits, 0, symbols->rows * points->bits * sizeof *bits);
    for (size_t row = 0; row < symbols->rows; row++, bits += points->bits)
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES32) {
            vf32 margins[WS_MAX_SYMBOL_BITS];
            find_margins(points, symbols, row * WS_BATCH + frame, margins);
            for (size_t bit = 0; bit < points->bits; bit++)
                bits[bit] |= vu32_sign_bits((vu32)margins[bit]) << frame;
        }
}

static void demap(const ws_point_table_t *points, const ws_symbols_t *symbols, float steps,
                  ws_llr_row_t *llrs) {
    for (size_t row = 0; row < symbols->rows; row++, llrs += points->bits)
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
            vf32 margins[2][WS_MAX_SYMBOL_BITS], weights[2];
            for (size_t half = 0; half < 2; half++) {
                const size_t at = row * WS_BATCH + frame + half * LANES32;
                find_margins(points, symbols, at, margins[half]);
                weights[half] =
                    symbols->has_gain ? vf32_load(symbols->gain + at) * steps : vf32_splat(steps);
            }
            for (size_t bit = 0; bit < points->bits; bit++)
                store_llrs(&llrs[bit], frame, margins[0][bit] * weights[0],
                           margins[1][bit] * weights[1]);
        }
}

WS_DEFINE_KERNELS(ws_constellation_kernels) = {map, decide, demap};
