// The integral over the received value is taken by the trapezoidal rule, on one grid for all
// points. Each point adds its density to the cells near it, so the work grows with the number of
// points and not with its square. The grid is mostly empty at a high SNR, so it is cut into tiles.
#include "waveform/limits/equivocation.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TILE_CELLS = 32, REACH_CELLS = 18 }; // along one side of a tile, and to one side of a point

static const double CELL_SIGMAS = 0.4;

// A cell's sums over the points, whose density is exp(-e). In the bitwise form it has instead the
// density of each value of each bit.
enum { DENSITY, DENSITY_E, DENSITY_E2, SYMBOL_SUMS };

// A point that reaches a tile.
typedef struct {
    int64_t column, row;
    uint32_t label;
} visit_t;

typedef struct {
    const ws_point_set_t *set;
    bool is_bitwise;
    double cells_per_unit;
    size_t rows, sums; // of a tile, and of a cell
    double *tile;      // by sum, row and column
    double weight, first_moment, second_moment;
} integral_t;

// A point's density along one side of a tile.
typedef struct {
    size_t first, end;
    double e[TILE_CELLS], density[TILE_CELLS];
} profile_t;

static int compare_tiles(const visit_t *a, const visit_t *b) {
    return a->row != b->row ? (a->row > b->row) - (a->row < b->row)
                            : (a->column > b->column) - (a->column < b->column);
}

static int compare_visits(const void *first, const void *second) {
    const visit_t *a = first, *b = second;
    const int order = compare_tiles(a, b);
    return order ? order : (a->label > b->label) - (a->label < b->label);
}

static int64_t tile_of(double cell) {
    return (int64_t)floor(cell / TILE_CELLS);
}

static visit_t *visits_new(const integral_t *integral, size_t *count) {
    const ws_point_set_t *set = integral->set;
    visit_t *visits = NULL;
    *count = 0;
    for (uint32_t label = 0; label < 1U << set->bits; label++) {
        const double i = set->points[label].i * integral->cells_per_unit;
        const double q = set->points[label].q * integral->cells_per_unit;
        const int64_t last_row = set->is_real ? 0 : tile_of(q + REACH_CELLS);
        for (int64_t row = set->is_real ? 0 : tile_of(q - REACH_CELLS); row <= last_row; row++)
            for (int64_t column = tile_of(i - REACH_CELLS); column <= tile_of(i + REACH_CELLS);
                 column++) {
                visits = ws_grow(visits, *count, sizeof *visits);
                visits[(*count)++] = (visit_t){column, row, label};
            }
    }
    if (visits)
        qsort(visits, *count, sizeof *visits, compare_visits);
    return visits;
}

static profile_t profile_of(double centre_cell, int64_t tile) {
    const double centre = centre_cell - (double)tile * TILE_CELLS;
    profile_t profile = {.first = (size_t)fmax(ceil(centre - REACH_CELLS), 0),
                         .end = (size_t)fmin(floor(centre + REACH_CELLS) + 1, TILE_CELLS)};
    for (size_t cell = profile.first; cell < profile.end; cell++) {
        const double sigmas = ((double)cell - centre) * CELL_SIGMAS;
        profile.e[cell] = sigmas * sigmas / 2;
        profile.density[cell] = exp(-profile.e[cell]);
    }
    return profile;
}

static void add_point(integral_t *integral, const visit_t *visit) {
    const ws_constellation_point_t point = integral->set->points[visit->label];
    const profile_t across = profile_of(point.i * integral->cells_per_unit, visit->column);
    const profile_t up = integral->set->is_real
                             ? (profile_t){.end = 1, .density = {1}}
                             : profile_of(point.q * integral->cells_per_unit, visit->row);
    const size_t cells = integral->rows * TILE_CELLS;
    for (size_t row = up.first; row < up.end; row++) {
        double *sums = integral->tile + row * TILE_CELLS;
        for (size_t bit = 0; integral->is_bitwise && bit < integral->set->bits; bit++) {
            double *of_value = sums + (2 * bit + (visit->label >> bit & 1)) * cells;
            for (size_t column = across.first; column < across.end; column++)
                of_value[column] += up.density[row] * across.density[column];
        }
        for (size_t column = across.first; !integral->is_bitwise && column < across.end; column++) {
            const double density = up.density[row] * across.density[column];
            const double e = up.e[row] + across.e[column];
            sums[DENSITY * cells + column] += density;
            sums[DENSITY_E * cells + column] += density * e;
            sums[DENSITY_E2 * cells + column] += density * e * e;
        }
    }
}

// For a point, -ln P(x | y) is its e plus the logarithm of the cell's density.
static void add_symbol_cell(integral_t *integral, const double *sums, size_t cells) {
    const double density = sums[DENSITY * cells], with_e = sums[DENSITY_E * cells];
    if (density == 0)
        return;
    const double level = log(density);
    integral->weight += density;
    integral->first_moment += density * level + with_e;
    integral->second_moment += (density * level + 2 * with_e) * level + sums[DENSITY_E2 * cells];
}

static void add_bit_cell(integral_t *integral, const double *sums, size_t cells) {
    const double density = sums[0] + sums[cells];
    integral->weight += density;
    for (size_t bit = 0; density > 0 && bit < integral->set->bits; bit++) {
        const double zero = sums[2 * bit * cells], one = sums[(2 * bit + 1) * cells];
        if (zero > 0 && one > 0)
            integral->first_moment += zero * log(density / zero) + one * log(density / one);
    }
}

static void finish_tile(integral_t *integral) {
    const size_t cells = integral->rows * TILE_CELLS;
    for (size_t cell = 0; cell < cells; cell++)
        (integral->is_bitwise ? add_bit_cell : add_symbol_cell)(integral, integral->tile + cell,
                                                                cells);
    memset(integral->tile, 0, integral->sums * cells * sizeof *integral->tile);
}

ws_equivocation_t ws_equivocation_of(const ws_point_set_t *set, double esn0_db, bool is_bitwise) {
    integral_t integral = {.set = set,
                           .is_bitwise = is_bitwise,
                           .cells_per_unit = M_SQRT2 * pow(10, esn0_db / 20) / CELL_SIGMAS,
                           .rows = set->is_real ? 1 : TILE_CELLS,
                           .sums = is_bitwise ? 2 * set->bits : SYMBOL_SUMS};
    integral.tile = ws_alloc(integral.sums * integral.rows * TILE_CELLS, sizeof *integral.tile);
    size_t count = 0;
    visit_t *visits = visits_new(&integral, &count);
    for (size_t i = 0; i < count; i++) {
        add_point(&integral, &visits[i]);
        if (i + 1 == count || compare_tiles(&visits[i], &visits[i + 1]) != 0)
            finish_tile(&integral);
    }
    free(visits);
    free(integral.tile);
    const double mean = fmax(integral.first_moment / integral.weight, 0);
    const double variance = fmax(integral.second_moment / integral.weight - mean * mean, 0);
    return (ws_equivocation_t){mean / M_LN2, variance / (M_LN2 * M_LN2)};
}
