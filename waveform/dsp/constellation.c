#include "waveform/dsp/constellation.h"

#include "waveform/dsp/constellation_kernels.h"
#include "waveform/dsp/pam.h"

#include <math.h>
#include <stdlib.h>

struct ws_constellation {
    ws_point_table_t points;
    bool has_modem; // `modulation` of modem.h has the same points and labels
    ws_modulation_t modulation;
};

static bool check_points(const ws_constellation_point_t *points, size_t count, double *energy,
                         ws_error_t *error) {
    if (count < 2 || count > 1U << WS_MAX_SYMBOL_BITS || (count & (count - 1)) != 0)
        return ws_fail(error, "a constellation has 2, 4, 8 and so on up to %u points, not %zu",
                       1U << WS_MAX_SYMBOL_BITS, count);
    bool is_taken[1U << WS_MAX_SYMBOL_BITS] = {false};
    for (const ws_constellation_point_t *point = points; point < points + count; point++) {
        if (point->label >= count || is_taken[point->label])
            return ws_fail(error, "the label %u %s; each of 0 to %zu must occur once", point->label,
                           point->label >= count ? "is too large" : "occurs twice", count - 1);
        is_taken[point->label] = true;
        *energy += (point->i * point->i + point->q * point->q) / (double)count;
    }
    return (isfinite(*energy) && *energy > 0) ||
           ws_fail(error, "a constellation's points must be finite, and not all zero");
}

// Returns whether the modem maps every label to the same point. It maps 32 labels at a time.
static bool is_same_as_modem(const ws_point_table_t *points, ws_modulation_t modulation) {
    const float tolerance = 1e-6F;
    const size_t count = (size_t)1 << points->bits;
    ws_symbols_t *symbols = ws_alloc(1, sizeof *symbols);
    bool is_same = ws_bits_per_symbol(modulation) == points->bits;
    for (size_t first = 0; is_same && first < count; first += WS_BATCH) {
        uint32_t bits[WS_MAX_SYMBOL_BITS] = {0};
        for (size_t lane = 0; lane < WS_BATCH; lane++)
            for (size_t bit = 0; bit < points->bits; bit++)
                bits[bit] |= (uint32_t)((first + lane) >> bit & 1) << lane;
        ws_modulate(modulation, bits, 1, symbols);
        for (size_t lane = 0; lane < WS_MIN(count, (size_t)WS_BATCH); lane++)
            is_same &= fabsf(symbols->i[lane] - points->i[first + lane]) < tolerance &&
                       fabsf(symbols->q[lane] - points->q[first + lane]) < tolerance;
    }
    free(symbols);
    return is_same;
}

ws_constellation_t *ws_constellation_new(const ws_constellation_point_t *points, size_t count,
                                         ws_error_t *error) {
    double energy = 0;
    if (!check_points(points, count, &energy, error))
        return NULL;
    ws_constellation_t *constellation = ws_alloc(1, sizeof *constellation);
    ws_point_table_t *table = &constellation->points;
    *table = (ws_point_table_t){(size_t)__builtin_ctzll(count), ws_alloc(count, sizeof(float)),
                                ws_alloc(count, sizeof(float))};
    for (const ws_constellation_point_t *point = points; point < points + count; point++) {
        table->i[point->label] = (float)(point->i / sqrt(energy));
        table->q[point->label] = (float)(point->q / sqrt(energy));
    }
    for (ws_modulation_t modulation = 0; ws_modulation_names[modulation]; modulation++)
        if (is_same_as_modem(table, modulation)) {
            constellation->has_modem = true;
            constellation->modulation = modulation;
        }
    return constellation;
}

void ws_constellation_destroy(ws_constellation_t *constellation) {
    if (!constellation)
        return;
    free(constellation->points.i);
    free(constellation->points.q);
    free(constellation);
}

size_t ws_constellation_bits(const ws_constellation_t *constellation) {
    return constellation->points.bits;
}

ws_constellation_point_t ws_constellation_point(const ws_constellation_t *constellation,
                                                uint32_t label) {
    return (ws_constellation_point_t){constellation->points.i[label],
                                      constellation->points.q[label], label};
}

bool ws_constellation_arm(const ws_constellation_t *constellation, ws_pam_t *pam) {
    if (!constellation->has_modem || constellation->modulation == WS_8PSK)
        return false;
    *pam = ws_modulation_arm(constellation->modulation);
    return true;
}

void ws_constellation_map(const ws_constellation_t *constellation, const uint32_t *bits,
                          size_t rows, ws_symbols_t *symbols) {
    if (constellation->has_modem) {
        ws_modulate(constellation->modulation, bits, rows, symbols);
        return;
    }
    const ws_point_table_t *points = &constellation->points;
    symbols->rows = rows;
    symbols->has_q = true;
    symbols->has_gain = false;
    for (size_t row = 0; row < rows; row++, bits += points->bits)
        for (size_t frame = 0; frame < WS_BATCH; frame++) {
            size_t label = 0;
            for (size_t bit = 0; bit < points->bits; bit++)
                label |= (size_t)(bits[bit] >> frame & 1) << bit;
            symbols->i[row * WS_BATCH + frame] = points->i[label];
            symbols->q[row * WS_BATCH + frame] = points->q[label];
        }
}

void ws_constellation_decide(const ws_constellation_t *constellation, const ws_symbols_t *symbols,
                             uint32_t *bits) {
    if (constellation->has_modem)
        ws_decide(constellation->modulation, symbols, bits);
    else
        ws_constellation_kernels()->decide(&constellation->points, symbols, bits);
}

void ws_constellation_demap(const ws_constellation_t *constellation, const ws_symbols_t *symbols,
                            float noise_power, ws_llr_row_t *llrs) {
    if (constellation->has_modem)
        ws_demap(constellation->modulation, symbols, noise_power, llrs);
    else
        ws_constellation_kernels()->demap(&constellation->points, symbols,
                                          WS_LLR_STEPS_PER_UNIT / noise_power, llrs);
}
