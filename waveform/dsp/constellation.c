#include "waveform/dsp/constellation.h"

#include "waveform/dsp/constellation_kernels.h"
#include "waveform/dsp/pam.h"

#include <math.h>
#include <stdlib.h>

// The kernels that serve a constellation.
typedef enum { SEARCHED, PAM, PSK8 } structure_t;

struct ws_constellation {
    ws_point_table_t points;
    structure_t structure;
    ws_pam_t pam;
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

// Takes on a structure if its mapper gives every label the same point. It maps 32 labels at a time.
static void try_structure(ws_constellation_t *constellation, structure_t structure, ws_pam_t pam) {
    const float tolerance = 1e-6F;
    const ws_point_table_t *points = &constellation->points;
    const ws_constellation_t trial = {*points, structure, pam};
    const size_t count = (size_t)1 << points->bits;
    ws_symbols_t *symbols = ws_alloc(1, sizeof *symbols);
    bool is_same = true;
    for (size_t first = 0; is_same && first < count; first += WS_BATCH) {
        uint32_t bits[WS_MAX_SYMBOL_BITS] = {0};
        for (size_t lane = 0; lane < WS_BATCH; lane++)
            for (size_t bit = 0; bit < points->bits; bit++)
                bits[bit] |= (uint32_t)((first + lane) >> bit & 1) << lane;
        ws_constellation_map(&trial, bits, 1, symbols);
        for (size_t lane = 0; lane < WS_MIN(count, (size_t)WS_BATCH); lane++)
            is_same &= fabsf(symbols->i[lane] - points->i[first + lane]) < tolerance &&
                       fabsf(symbols->q[lane] - points->q[first + lane]) < tolerance;
    }
    free(symbols);
    if (is_same)
        *constellation = trial;
}

ws_constellation_t *ws_constellation_new(const ws_constellation_point_t *points, size_t count,
                                         ws_error_t *error) {
    double energy = 0;
    if (!check_points(points, count, &energy, error))
        return NULL;
    ws_constellation_t *constellation = ws_alloc(1, sizeof *constellation);
    ws_point_table_t *table = &constellation->points;
    const size_t room = WS_MAX(count, (size_t)WS_LEAST_TABLE_POINTS);
    *table = (ws_point_table_t){(size_t)__builtin_ctzll(count), ws_alloc(room, sizeof(float)),
                                ws_alloc(room, sizeof(float))};
    for (const ws_constellation_point_t *point = points; point < points + count; point++) {
        table->i[point->label] = (float)(point->i / sqrt(energy));
        table->q[point->label] = (float)(point->q / sqrt(energy));
    }
    for (ws_modulation_t modulation = 0; ws_modulation_names[modulation]; modulation++)
        if (ws_bits_per_symbol(modulation) == table->bits && modulation == WS_8PSK)
            try_structure(constellation, PSK8, (ws_pam_t){0});
        else if (ws_bits_per_symbol(modulation) == table->bits)
            try_structure(constellation, PAM, ws_modulation_arm(modulation));
    return constellation;
}

ws_constellation_t *ws_constellation_new_with_pam(const ws_constellation_point_t *points,
                                                  size_t count, ws_error_t *error) {
    ws_constellation_t *constellation = ws_constellation_new(points, count, error);
    for (size_t arms = 1; constellation && constellation->structure == SEARCHED && arms <= 2;
         arms++) {
        const size_t bits = constellation->points.bits;
        if (bits % arms == 0 && bits / arms <= WS_MAX_ARM_BITS)
            try_structure(constellation, PAM, ws_pam_of(bits / arms, arms));
    }
    return constellation;
}

void ws_constellation_scale(ws_constellation_t *constellation, double factor) {
    const ws_point_table_t *points = &constellation->points;
    for (size_t label = 0; label < (size_t)1 << points->bits; label++) {
        points->i[label] = (float)(points->i[label] * factor);
        points->q[label] = (float)(points->q[label] * factor);
    }
    constellation->structure = SEARCHED;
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
    *pam = constellation->pam;
    return constellation->structure == PAM;
}

bool ws_constellation_is_searched(const ws_constellation_t *constellation) {
    return constellation->structure == SEARCHED;
}

void ws_constellation_map(const ws_constellation_t *constellation, const uint32_t *bits,
                          size_t rows, ws_symbols_t *symbols) {
    if (constellation->structure == PAM) {
        ws_pam_map(constellation->pam, bits, rows, symbols);
    } else if (constellation->structure == PSK8) {
        ws_modulate(WS_8PSK, bits, rows, symbols);
    } else {
        symbols->rows = rows;
        symbols->has_q = true;
        symbols->has_gain = false;
        ws_constellation_kernels()->map(&constellation->points, bits, symbols);
    }
}

void ws_constellation_decide(const ws_constellation_t *constellation, const ws_symbols_t *symbols,
                             uint32_t *bits) {
    if (constellation->structure == PAM)
        ws_pam_decide(constellation->pam, symbols, bits);
    else if (constellation->structure == PSK8)
        ws_decide(WS_8PSK, symbols, bits);
    else
        ws_constellation_kernels()->decide(&constellation->points, symbols, bits);
}

void ws_constellation_demap(const ws_constellation_t *constellation, const ws_symbols_t *symbols,
                            float noise_power, ws_llr_row_t *llrs) {
    if (constellation->structure == PAM)
        ws_pam_demap(constellation->pam, symbols, noise_power, llrs);
    else if (constellation->structure == PSK8)
        ws_demap(WS_8PSK, symbols, noise_power, llrs);
    else
        ws_constellation_kernels()->demap(&constellation->points, symbols,
                                          WS_LLR_STEPS_PER_UNIT / noise_power, llrs);
}
