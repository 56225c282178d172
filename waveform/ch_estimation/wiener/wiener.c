// Two layers on one comb need no joint filter. Every other pilot sees the sum of their channels,
// and the rest the difference. Those two are independent, and are estimated apart.
#include "waveform/ch_estimation/wiener/wiener.h"

#include "common/memory.h"
#include "waveform/ch_estimation/wiener/wiener_kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_GROUPS = 2 * WS_MAX_WINDOW_PRBS,
    MAX_MODES = WS_MAX_WINDOW_PILOTS * WS_MAX_PILOT_SYMBOLS, // of a group
    MIDDLE_DOPPLER = WS_DOPPLER_PRIORS / 2,
};

// The rounding errors of single precision count as this much noise, over the pilots' power.
static const double ROUNDING_NOISE = 1e-6;

// The series whose windows have the same size and whose pilots have the same spacing.
typedef struct {
    size_t subcarriers, layers_on_comb, series;
    ws_planes_t pilots, filtered;
    struct {
        ws_delay_modes_t modes;
        ws_planes_t projections;
        ws_mode_covariance_t covariances[WS_MAX_WINDOW_PILOTS];
    } priors[WS_DELAY_PRIORS];
} group_t;

// One layer of one window. It has a series for each antenna.
typedef struct {
    group_t *group;
    size_t first_subcarrier, layer, first_series;
} window_t;

typedef struct {
    size_t delay, doppler;
    ws_prior_fit_t fit;
} choice_t;

struct ws_wiener {
    ws_plane_shape_t shape;
    size_t group_count, window_count;
    group_t *groups[MAX_GROUPS];
    window_t *windows; // in rising order of their subcarriers
    ws_planes_t covers, matrix;
    ws_pilot_symbols_t symbols; // that `dopplers` are for
    ws_doppler_modes_t dopplers[WS_DOPPLER_PRIORS];
    choice_t choice;
    ws_joint_mode_t joint[MAX_GROUPS * MAX_MODES];
};

static size_t spacing_of(const group_t *group) {
    return 2 * group->layers_on_comb;
}

// The first pilot that is the layer's own, or has the sum or the difference that stands for it.
static size_t offset_of(size_t layer) {
    return layer / 2 + 2 * (layer % 2);
}

static void add_window(ws_wiener_t *wiener, size_t first, size_t subcarriers, size_t layer) {
    const size_t on_comb = ws_pilot_is_paired(wiener->shape.columns, layer) ? 2 : 1;
    size_t i = 0;
    while (i < wiener->group_count && (wiener->groups[i]->subcarriers != subcarriers ||
                                       wiener->groups[i]->layers_on_comb != on_comb))
        i++;
    if (i == wiener->group_count)
        wiener->groups[wiener->group_count++] = ws_alloc(1, sizeof(group_t));
    group_t *group = wiener->groups[i];
    group->subcarriers = subcarriers;
    group->layers_on_comb = on_comb;
    wiener->windows = ws_grow(wiener->windows, wiener->window_count, sizeof(window_t));
    wiener->windows[wiener->window_count++] = (window_t){group, first, layer, group->series};
    group->series += wiener->shape.rows;
}

static void complete_group(group_t *group) {
    const size_t planes = WS_MAX_PILOT_SYMBOLS * group->subcarriers / spacing_of(group);
    group->pilots = ws_planes_new(planes, group->series);
    group->filtered = ws_planes_new(planes, group->series);
    for (size_t i = 0; i < WS_DELAY_PRIORS; i++) {
        ws_delay_modes_init(&group->priors[i].modes, i, group->subcarriers, spacing_of(group));
        group->priors[i].projections = ws_planes_new(planes, group->series);
    }
}

ws_wiener_t *ws_wiener_new(ws_plane_shape_t shape, const ws_bundles_t *bundles) {
    ws_wiener_t *wiener = ws_alloc(1, sizeof *wiener);
    wiener->shape = shape;
    for (size_t bundle = 0; bundle < bundles->count; bundle++) {
        const size_t first = bundles->starts[bundle];
        const size_t prbs = (bundles->starts[bundle + 1] - first) / WS_PRB_SUBCARRIERS;
        for (size_t count = WS_DIVIDE_UP(prbs, WS_MAX_WINDOW_PRBS), i = 0; i < count; i++) {
            const size_t start = prbs * i / count, end = prbs * (i + 1) / count;
            for (size_t layer = 0; layer < shape.columns; layer++)
                add_window(wiener, first + start * WS_PRB_SUBCARRIERS,
                           (end - start) * WS_PRB_SUBCARRIERS, layer);
        }
    }
    for (size_t i = 0; i < wiener->group_count; i++)
        complete_group(wiener->groups[i]);
    wiener->matrix = ws_planes_new(shape.rows * shape.columns, shape.length);
    wiener->covers = ws_planes_new(shape.columns, shape.length);
    for (size_t layer = 0; layer < shape.columns; layer++)
        for (size_t k = 0; k < shape.length; k++)
            ws_planes_set(wiener->covers, layer, k, (ws_complex_t){-ws_pilot_cover(layer, k), 0});
    return wiener;
}

void ws_wiener_destroy(ws_wiener_t *wiener) {
    if (!wiener)
        return;
    for (size_t i = 0; i < wiener->group_count; i++) {
        group_t *group = wiener->groups[i];
        for (size_t j = 0; j < WS_DELAY_PRIORS; j++) {
            ws_delay_modes_clear(&group->priors[j].modes);
            ws_planes_free(group->priors[j].projections);
        }
        ws_planes_free(group->pilots);
        ws_planes_free(group->filtered);
        free(group);
    }
    ws_planes_free(wiener->covers);
    ws_planes_free(wiener->matrix);
    free(wiener->windows);
    free(wiener);
}

static void gather_pilots(const ws_wiener_t *wiener, const ws_pilots_t *pilots,
                          const window_t *window) {
    const group_t *group = window->group;
    const size_t antennas = wiener->shape.rows, spacing = spacing_of(group);
    const size_t count = group->priors[0].modes.pilots;
    const ws_planes_t from =
        ws_planes_after(pilots->values, window->first_subcarrier + offset_of(window->layer));
    const ws_planes_t to = ws_planes_after(group->pilots, window->first_series);
    for (size_t symbol = 0; symbol < pilots->symbols.count; symbol++)
        for (size_t antenna = 0; antenna < antennas; antenna++)
            for (size_t p = 0; p < count; p++)
                ws_planes_set(to, symbol * count + p, antenna,
                              ws_planes_get(from, symbol * antennas + antenna, p * spacing));
}

static size_t pilots_of_antenna(const ws_wiener_t *wiener) {
    return wiener->symbols.count * ws_pilot_combs(wiener->shape.columns) * wiener->shape.length / 2;
}

static double joint_power(const group_t *group, const ws_wiener_t *wiener, choice_t choice,
                          size_t delay_mode, size_t doppler_mode) {
    return (double)group->layers_on_comb * group->priors[choice.delay].modes.powers[delay_mode] *
           fmax(wiener->dopplers[choice.doppler].powers[doppler_mode], 0);
}

static choice_t try_priors(ws_wiener_t *wiener, size_t delay, size_t doppler, double energy) {
    const size_t symbols = wiener->symbols.count;
    choice_t choice = {.delay = delay, .doppler = doppler};
    size_t count = 0;
    double rest = energy;
    for (size_t g = 0; g < wiener->group_count; g++) {
        const group_t *group = wiener->groups[g];
        for (size_t d = 0; d < group->priors[delay].modes.modes; d++)
            for (size_t e = 0; e < symbols; e++) {
                const double *vector = wiener->dopplers[doppler].vectors[e];
                double in_mode = 0;
                for (size_t i = 0; i < symbols; i++)
                    for (size_t j = 0; j < symbols; j++)
                        in_mode +=
                            vector[i] * vector[j] * group->priors[delay].covariances[d][i][j];
                rest -= in_mode;
                wiener->joint[count++] =
                    (ws_joint_mode_t){(float)joint_power(group, wiener, choice, d, e),
                                      in_mode > 0 ? (float)in_mode : 0, (float)group->series};
            }
    }
    choice.fit = ws_wiener_kernels()->fit(wiener->joint, count,
                                          (float)(fmax(rest, 0) + ROUNDING_NOISE * energy + 1e-12),
                                          (float)(pilots_of_antenna(wiener) * wiener->shape.rows));
    return choice;
}

static choice_t better_of(choice_t a, choice_t b) {
    return b.fit.cost_bits < a.fit.cost_bits ? b : a;
}

// The delays are chosen first, under a Doppler spread that fits any channel fairly well.
static choice_t choose_priors(ws_wiener_t *wiener, double energy) {
    choice_t best = try_priors(wiener, 0, MIDDLE_DOPPLER, energy);
    for (size_t delay = 1; delay < WS_DELAY_PRIORS; delay++)
        best = better_of(best, try_priors(wiener, delay, MIDDLE_DOPPLER, energy));
    const size_t delay = best.delay;
    best = try_priors(wiener, delay, 0, energy);
    for (size_t doppler = 1; doppler < WS_DOPPLER_PRIORS && wiener->symbols.count > 1; doppler++)
        best = better_of(best, try_priors(wiener, delay, doppler, energy));
    return best;
}

// Filters a group's projections. It adds what that explains of the channel's power in each symbol,
// and returns how many of the pilots' degrees of freedom it takes.
static double filter_group(const ws_wiener_t *wiener, const group_t *group, choice_t choice,
                           double explained[WS_SLOT_SYMBOLS]) {
    const size_t symbols = wiener->symbols.count;
    const ws_delay_modes_t *modes = &group->priors[choice.delay].modes;
    const ws_doppler_modes_t *doppler = &wiener->dopplers[choice.doppler];
    const double snr = choice.fit.snr, signal = snr * (double)group->layers_on_comb;
    const double layers = (double)(group->series * group->subcarriers) /
                          (double)(wiener->shape.rows * wiener->shape.length);
    double fitted = 0;
    for (size_t e = 0; e < symbols; e++) {
        double shares = 0;
        for (size_t d = 0; d < modes->modes; d++) {
            const double variance = 1 + snr * joint_power(group, wiener, choice, d, e);
            float weights[WS_MAX_PILOT_SYMBOLS];
            for (size_t i = 0; i < symbols; i++) // with the half that undoes a sum and a difference
                weights[i] = (float)(snr / variance * doppler->vectors[e][i]);
            ws_plane_kernels()->blend(
                weights, symbols,
                ws_planes_from(group->priors[choice.delay].projections, d * symbols),
                (ws_plane_shape_t){1, 1, group->series},
                ws_planes_from(group->filtered, e * modes->modes + d));
            shares += signal / variance * modes->shape_powers[d];
            fitted += (double)group->series * (1 - 1 / variance);
        }
        for (size_t symbol = 0; symbol < WS_SLOT_SYMBOLS; symbol++)
            explained[symbol] +=
                layers * shares * doppler->shapes[symbol][e] * doppler->shapes[symbol][e];
    }
    return fitted;
}

static void expand_window(const ws_wiener_t *wiener, const window_t *window, choice_t choice,
                          ws_planes_t terms) {
    const group_t *group = window->group;
    const ws_delay_modes_t *modes = &group->priors[choice.delay].modes;
    const ws_plane_shape_t shape = wiener->shape;
    for (size_t e = 0; e < wiener->symbols.count; e++) {
        const ws_planes_t from = ws_planes_after(ws_planes_from(group->filtered, e * modes->modes),
                                                 window->first_series);
        ws_plane_kernels()->combine(
            &(ws_weights_t){from.re, from.im, shape.rows, modes->modes, 1, from.stride},
            ws_planes_after(modes->shapes, WS_MAX_PILOT_OFFSET - offset_of(window->layer)),
            group->subcarriers,
            ws_planes_after(ws_planes_from(terms, (e * shape.columns + window->layer) * shape.rows),
                            window->first_subcarrier));
    }
}

static void write_response(const ws_wiener_t *wiener, choice_t choice, ws_response_t *response) {
    const ws_plane_shape_t shape = wiener->shape;
    const size_t terms = response->term_count = wiener->symbols.count;
    for (size_t i = 0; i < wiener->window_count; i++)
        expand_window(wiener, &wiener->windows[i], choice, response->terms);
    for (size_t plane = 0; plane < terms * shape.columns * shape.rows; plane++)
        for (size_t k = shape.length; k < shape.length + WS_PLANE_LANES; k++)
            ws_planes_set(response->terms, plane, k, (ws_complex_t){0});
    for (size_t e = 0; e < terms; e++) {
        for (size_t layer = 0; layer + 1 < shape.columns; layer += 2) {
            const ws_planes_t sum =
                ws_planes_from(response->terms, (e * shape.columns + layer) * shape.rows);
            ws_plane_kernels()->butterfly(sum, ws_planes_from(sum, shape.rows), shape.rows,
                                          shape.length);
        }
        for (size_t symbol = 0; symbol < WS_SLOT_SYMBOLS; symbol++)
            response->weights[symbol][e] =
                (float)wiener->dopplers[choice.doppler].shapes[symbol][e];
    }
}

static void write_residuals(const ws_wiener_t *wiener, const ws_pilots_t *pilots,
                            ws_estimate_t *estimate) {
    const size_t antennas = wiener->shape.rows;
    ws_planes_copy(pilots->values, pilots->symbols.count * antennas, estimate->residuals);
    for (size_t i = 0; i < pilots->symbols.count; i++) {
        ws_response_of_symbol(&estimate->response, pilots->symbols.numbers[i], wiener->matrix);
        ws_plane_kernels()->multiply(wiener->matrix, wiener->shape, wiener->covers, true,
                                     ws_planes_from(estimate->residuals, i * antennas));
    }
}

static void project_pilots(ws_wiener_t *wiener, const ws_pilots_t *pilots) {
    if (memcmp(&wiener->symbols, &pilots->symbols, sizeof wiener->symbols) != 0)
        for (size_t i = 0; i < WS_DOPPLER_PRIORS; i++)
            ws_doppler_modes_init(&wiener->dopplers[i], i, &pilots->symbols);
    wiener->symbols = pilots->symbols;
    for (size_t i = 0; i < wiener->window_count; i++)
        gather_pilots(wiener, pilots, &wiener->windows[i]);
    for (size_t g = 0; g < wiener->group_count; g++)
        for (size_t i = 0; i < WS_DELAY_PRIORS; i++) {
            group_t *group = wiener->groups[g];
            ws_wiener_kernels()->project(
                &group->priors[i].modes, group->pilots, pilots->symbols.count, group->series,
                group->priors[i].projections, group->priors[i].covariances);
        }
}

void ws_wiener_refine(ws_wiener_t *wiener, const ws_pilots_t *pilots, float noise_share,
                      ws_estimate_t *estimate) {
    const ws_plane_shape_t shape = wiener->shape;
    choice_t choice = wiener->choice;
    choice.fit.snr /= noise_share;
    double explained[WS_SLOT_SYMBOLS] = {0}, fitted = 0;
    for (size_t i = 0; i < wiener->group_count; i++)
        fitted += filter_group(wiener, wiener->groups[i], choice, explained);
    write_response(wiener, choice, &estimate->response);
    write_residuals(wiener, pilots, estimate);
    estimate->noise_power = choice.fit.noise_power * pilots->boost;
    for (size_t symbol = 0; symbol < WS_SLOT_SYMBOLS; symbol++)
        estimate->error_powers[symbol] = (float)fmax((double)shape.columns - explained[symbol], 0) *
                                         choice.fit.snr * choice.fit.noise_power;
    estimate->samples_per_prb = ((double)pilots_of_antenna(wiener) - fitted / (double)shape.rows) *
                                WS_PRB_SUBCARRIERS / (double)shape.length;
}

void ws_wiener_estimate(ws_wiener_t *wiener, const ws_pilots_t *pilots, ws_estimate_t *estimate) {
    project_pilots(wiener, pilots);
    const ws_comparison_t sums = ws_plane_kernels()->compare(
        pilots->values, pilots->values, pilots->symbols.count * wiener->shape.rows,
        wiener->shape.length);
    wiener->choice = choose_priors(wiener, sums.a_power);
    ws_wiener_refine(wiener, pilots, 1, estimate);
}
