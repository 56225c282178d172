#include "waveform/limits/limit_curve.h"

#include "common/memory.h"
#include "waveform/limits/union_bound.h"

#include <math.h>
#include <stdlib.h>

// Searches run along a quality in dB, which is Es/N0, or how far a binary channel's probability
// lies below that at which it carries nothing.
enum { WORST_ESN0_DB = -80, BEST_DB = 120, SEARCH_STEP_DB = 4, HALVINGS = 32 };

struct ws_limit_curve {
    const ws_coded_link_t *link;
    ws_limit_kind_t kind;
    double esn0_minus_x_db;
    ws_union_bound_t *union_bound;
    ws_information_table_t *table; // of the Gaussian channel, for the other kinds
    ws_fading_node_t *fading;
    size_t fading_nodes;
    double third_order_bits; // of the normal approximation
};

bool ws_limit_suits(ws_limit_kind_t kind, ws_limit_figure_t figure) {
    return !(kind == WS_LIMIT_NORMAL && figure == WS_LIMIT_ON_BER) &&
           !(kind >= WS_LIMIT_NORMAL && figure == WS_LIMIT_ON_GOODPUT);
}

// Polyanskiy, Poor and Verdu (2010) add log2(n) / 2 for the Gaussian and the symmetric channel, and
// nothing for erasures. n counts real channel uses, so that QPSK on AWGN gives what BPSK does.
static double third_order_bits(const ws_limit_curve_t *curve) {
    const size_t dimensions = curve->table ? ws_information_dimensions(curve->table) : 1;
    return curve->link->channel == WS_ERASURE_CHANNEL
               ? 0
               : log2((double)dimensions * ws_link_symbols(curve->link)) / 2;
}

static bool prepare(ws_limit_curve_t *curve, ws_information_tables_t *tables,
                    ws_limit_figure_t figure, ws_error_t *error) {
    const ws_coded_link_t *link = curve->link;
    if (link->has_harq && figure < WS_LIMIT_ON_FIRST_FER)
        return ws_fail(error, "with HARQ it applies to the first transmission (--y first_fer)%s",
                       ws_limit_suits(curve->kind, WS_LIMIT_ON_GOODPUT) ? " and to the goodput"
                                                                        : "");
    if (curve->kind == WS_LIMIT_UNION) {
        curve->union_bound = ws_union_bound_new(link, figure == WS_LIMIT_ON_BER, error);
        return curve->union_bound != NULL;
    }
    if (figure != WS_LIMIT_ON_GOODPUT && link->info_bits >= link->coded_bits)
        return ws_fail(error, "beside an error rate it applies to a code of a rate below 1");
    if (link->channel == WS_GAUSSIAN_CHANNEL) {
        curve->table = ws_information_table_of(tables, link->constellation,
                                               curve->kind == WS_LIMIT_BICM_CAPACITY);
        curve->fading = ws_rician_nodes_new(link->k_factor, &curve->fading_nodes);
    }
    curve->third_order_bits = third_order_bits(curve);
    return curve->kind != WS_LIMIT_NORMAL || (double)link->info_bits > curve->third_order_bits ||
           ws_fail(error, "it applies to frames of more than log2(n)/2 information bits");
}

ws_limit_curve_t *ws_limit_curve_new(ws_information_tables_t *tables, const ws_coded_link_t *link,
                                     ws_limit_kind_t kind, ws_limit_figure_t figure,
                                     ws_error_t *error) {
    ws_limit_curve_t *curve = ws_alloc(1, sizeof *curve);
    curve->link = link;
    curve->kind = kind;
    if (link->is_x_per_bit)
        curve->esn0_minus_x_db = 10 * log10((double)link->info_bits / ws_link_symbols(link));
    if (prepare(curve, tables, figure, error))
        return curve;
    ws_limit_curve_destroy(curve);
    return NULL;
}

void ws_limit_curve_destroy(ws_limit_curve_t *curve) {
    if (!curve)
        return;
    ws_union_bound_destroy(curve->union_bound);
    free(curve->fading);
    free(curve);
}

static ws_information_t information_at(const ws_limit_curve_t *curve, double x) {
    if (curve->table)
        return ws_information_at(curve->table, x + curve->esn0_minus_x_db, curve->fading,
                                 curve->fading_nodes);
    if (curve->link->channel == WS_ERASURE_CHANNEL)
        return (ws_information_t){1 - x, x * (1 - x)};
    if (x <= 0 || x >= 1)
        return (ws_information_t){1, 0};
    return (ws_information_t){1 + x * log2(x) + (1 - x) * log2(1 - x),
                              x * (1 - x) * pow(log2((1 - x) / x), 2)};
}

double ws_limit_curve_at(const ws_limit_curve_t *curve, double x) {
    const ws_coded_link_t *link = curve->link;
    if (curve->union_bound)
        return ws_union_bound_at(
            curve->union_bound,
            link->channel == WS_GAUSSIAN_CHANNEL ? pow(10, (x + curve->esn0_minus_x_db) / 10) : x);
    const ws_information_t information = information_at(curve, x);
    if (curve->kind != WS_LIMIT_NORMAL)
        return information.capacity_bits;
    const double symbols = ws_link_symbols(link);
    const double spare_bits =
        symbols * information.capacity_bits - (double)link->info_bits + curve->third_order_bits;
    return information.dispersion_bits2 > 0
               ? erfc(spare_bits / sqrt(2 * symbols * information.dispersion_bits2)) / 2
               : spare_bits < 0;
}

static double x_of(const ws_limit_curve_t *curve, double quality_db) {
    if (curve->link->channel == WS_GAUSSIAN_CHANNEL)
        return quality_db - curve->esn0_minus_x_db;
    return (curve->link->channel == WS_SYMMETRIC_CHANNEL ? 0.5 : 1) * pow(10, -quality_db / 10);
}

static bool is_better(const ws_limit_curve_t *curve, double quality_db, double value) {
    const double found = ws_limit_curve_at(curve, x_of(curve, quality_db));
    return curve->kind >= WS_LIMIT_NORMAL ? found < value : found > value;
}

// It walks out from 0 dB, so that it fills no more of a table than it must.
bool ws_limit_curve_solve(const ws_limit_curve_t *curve, double value, double *x) {
    const int worst_db = curve->link->channel == WS_GAUSSIAN_CHANNEL ? WORST_ESN0_DB : 0;
    const bool starts_better = is_better(curve, 0, value);
    const int step_db = starts_better ? -SEARCH_STEP_DB : SEARCH_STEP_DB;
    int next_db = step_db;
    while (next_db >= worst_db && next_db <= BEST_DB &&
           is_better(curve, next_db, value) == starts_better)
        next_db += step_db;
    double near_db = next_db - step_db, far_db = next_db;
    const bool is_enclosed = next_db >= worst_db && next_db <= BEST_DB;
    for (int i = 0; is_enclosed && i < HALVINGS; i++) {
        const double middle_db = (near_db + far_db) / 2;
        *(is_better(curve, middle_db, value) == starts_better ? &near_db : &far_db) = middle_db;
    }
    *x = x_of(curve, near_db);
    return is_enclosed;
}
