#include "waveform/limits/information.h"

#include "common/memory.h"
#include "waveform/limits/equivocation.h"

#include <math.h>
#include <stdlib.h>

// There is a node for each dB, and a polynomial through the nearest six.
enum { LOWEST_DB = -50, HIGHEST_DB = 130, STENCIL = 6, NODES = HIGHEST_DB - LOWEST_DB + STENCIL };

// The table holds logarithms, which are nearly straight in the tail. This is added first, to hide
// what the quadrature cannot resolve.
static const double FLOOR = 1e-10;

typedef struct {
    bool is_known;
    double log_mean, log_variance;
} node_t;

struct ws_information_table {
    ws_point_set_t whole;
    ws_point_set_t arms[2]; // without points, unless I and Q carry their bits apart
    bool is_bitwise;
    size_t first_certain; // from this node on, nothing is lost
    node_t nodes[NODES];
};

static double coordinate_of(ws_constellation_point_t point, size_t arm) {
    return arm ? point.q : point.i;
}

// Returns the bits of the label that move a point along this arm.
static uint32_t bits_of_arm(const ws_point_set_t *set, size_t arm) {
    uint32_t mask = 0;
    for (uint32_t label = 0; label < 1U << set->bits; label++)
        for (uint32_t bit = 1; bit <= label; bit *= 2)
            if (fabs(coordinate_of(set->points[label], arm) -
                     coordinate_of(set->points[label & ~bit], arm)) > 1e-12)
                mask |= bit;
    return mask;
}

// Square QAM is two real channels, which take far less work than the plane.
static void find_arms(ws_information_table_t *table) {
    const ws_point_set_t *whole = &table->whole;
    const uint32_t masks[] = {bits_of_arm(whole, 0), bits_of_arm(whole, 1)};
    if ((masks[0] ^ masks[1]) != (1U << whole->bits) - 1)
        return;
    for (size_t arm = 0; arm < 2; arm++) {
        ws_point_set_t *set = &table->arms[arm];
        *set = (ws_point_set_t){.bits = (size_t)__builtin_popcount(masks[arm]), .is_real = true};
        set->points = ws_alloc((size_t)1 << set->bits, sizeof *set->points);
        for (uint32_t label = 0, count = 0; label < 1U << whole->bits; label++)
            if (!(label & ~masks[arm]))
                set->points[count++].i = coordinate_of(whole->points[label], arm);
    }
}

static bool is_table_of(const ws_information_table_t *table,
                        const ws_constellation_t *constellation) {
    bool is_same = table->whole.bits == ws_constellation_bits(constellation);
    for (uint32_t label = 0; is_same && label < 1U << table->whole.bits; label++) {
        const ws_constellation_point_t point = ws_constellation_point(constellation, label);
        is_same =
            point.i == table->whole.points[label].i && point.q == table->whole.points[label].q;
    }
    return is_same;
}

ws_information_table_t *ws_information_table_of(ws_information_tables_t *tables,
                                                const ws_constellation_t *constellation,
                                                bool is_bitwise) {
    for (size_t i = 0; i < tables->count; i++)
        if (tables->items[i]->is_bitwise == is_bitwise &&
            is_table_of(tables->items[i], constellation))
            return tables->items[i];
    ws_information_table_t *table = ws_alloc(1, sizeof *table);
    table->is_bitwise = is_bitwise;
    table->first_certain = NODES;
    table->whole.bits = ws_constellation_bits(constellation);
    table->whole.points = ws_alloc((size_t)1 << table->whole.bits, sizeof *table->whole.points);
    for (uint32_t label = 0; label < 1U << table->whole.bits; label++)
        table->whole.points[label] = ws_constellation_point(constellation, label);
    find_arms(table);
    tables->items = ws_grow(tables->items, tables->count, sizeof(ws_information_table_t *));
    return tables->items[tables->count++] = table;
}

void ws_information_tables_clear(ws_information_tables_t *tables) {
    for (size_t i = 0; i < tables->count; i++) {
        free(tables->items[i]->whole.points);
        free(tables->items[i]->arms[0].points);
        free(tables->items[i]->arms[1].points);
        free(tables->items[i]);
    }
    free(tables->items);
    *tables = (ws_information_tables_t){0};
}

size_t ws_information_dimensions(const ws_information_table_t *table) {
    const ws_constellation_point_t *points = table->whole.points;
    double ii = 0, qq = 0, iq = 0;
    for (uint32_t label = 1; label < 1U << table->whole.bits; label++) {
        const double i = points[label].i - points[0].i, q = points[label].q - points[0].q;
        ii += i * i;
        qq += q * q;
        iq += i * q;
    }
    return ii * qq - iq * iq > 1e-9 * (ii + qq) * (ii + qq) ? 2 : 1;
}

static ws_equivocation_t compute(const ws_information_table_t *table, double esn0_db) {
    if (!table->arms[0].points)
        return ws_equivocation_of(&table->whole, esn0_db, table->is_bitwise);
    ws_equivocation_t sum = {0};
    for (const ws_point_set_t *arm = table->arms; arm < table->arms + 2; arm++)
        if (arm->bits > 0) {
            const ws_equivocation_t part = ws_equivocation_of(arm, esn0_db, table->is_bitwise);
            sum.mean_bits += part.mean_bits;
            sum.variance_bits2 += part.variance_bits2;
        }
    return sum;
}

static const node_t *node_of(ws_information_table_t *table, size_t index) {
    node_t *node = &table->nodes[WS_MIN(index, table->first_certain)];
    if (!node->is_known) {
        const int esn0_db = LOWEST_DB + (int)index - (STENCIL / 2 - 1);
        const ws_equivocation_t found = compute(table, esn0_db);
        *node = (node_t){true, log(found.mean_bits + FLOOR), log(found.variance_bits2 + FLOOR)};
        if (found.mean_bits < 1e-4 * FLOOR) {
            *node = (node_t){true, log(FLOOR), log(FLOOR)};
            table->first_certain = index;
        }
    }
    return node;
}

static ws_equivocation_t interpolate(ws_information_table_t *table, double esn0_db) {
    const double place = fmax(fmin(esn0_db, HIGHEST_DB), LOWEST_DB) - LOWEST_DB;
    const size_t first = (size_t)place;
    const int nodes_below = STENCIL / 2 - 1;
    const double at = place - (double)first + nodes_below;
    double log_mean = 0, log_variance = 0;
    for (size_t i = 0; i < STENCIL; i++) {
        double above = 1, below = 1; // of Lagrange's weight
        for (size_t other = 0; other < STENCIL; other++)
            if (other != i) {
                above *= at - (double)other;
                below *= (double)i - (double)other;
            }
        const node_t *node = node_of(table, first + i);
        log_mean += above / below * node->log_mean;
        log_variance += above / below * node->log_variance;
    }
    return (ws_equivocation_t){fmax(exp(log_mean) - FLOOR, 0), fmax(exp(log_variance) - FLOOR, 0)};
}

// Below the table, the information and its variance are in proportion to the SNR.
static ws_equivocation_t equivocation_at(ws_information_table_t *table, double esn0_db) {
    const ws_equivocation_t found = interpolate(table, esn0_db);
    if (esn0_db >= LOWEST_DB)
        return found;
    const double share = pow(10, (esn0_db - LOWEST_DB) / 10), bits = (double)table->whole.bits;
    return (ws_equivocation_t){bits - share * (bits - found.mean_bits),
                               share * found.variance_bits2};
}

// The variance is the mean of that at each gain, plus the variance of the means.
ws_information_t ws_information_at(ws_information_table_t *table, double esn0_db,
                                   const ws_fading_node_t *fading, size_t node_count) {
    double mean = 0, square = 0, variance = 0;
    for (const ws_fading_node_t *node = fading; node < fading + node_count; node++) {
        const ws_equivocation_t found = equivocation_at(table, esn0_db + node->gain_db);
        mean += node->weight * found.mean_bits;
        square += node->weight * found.mean_bits * found.mean_bits;
        variance += node->weight * found.variance_bits2;
    }
    return (ws_information_t){(double)table->whole.bits - mean,
                              table->is_bitwise ? NAN : variance + fmax(square - mean * mean, 0)};
}
