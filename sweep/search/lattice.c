#include "sweep/search/lattice.h"

#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    // How far a search goes on an axis without ends. Single precision still holds a noise power at
    // that many decibels.
    FURTHEST_DB = 192,
    FURTHEST_UNITS = 1000000,
    FURTHEST_DECADES = 15, // from the start
    LEAST_UNITS_IN_RANGE = 10,
    UNITS_PER_DECADE = 10,
    STEPS_PER_DECADE = UNITS_PER_DECADE * WS_STEPS_PER_UNIT,
};

// The whole units of a logarithmic axis: round numbers that are about 1 dB apart.
static const int32_t HUNDREDTHS[UNITS_PER_DECADE + 1] = {100, 125, 150, 200, 250, 300,
                                                         400, 500, 600, 800, 1000};

// Returns the very double that a sweep file would give for this number.
static double decimal(int32_t digits, int exponent) {
    char text[32];
    snprintf(text, sizeof text, "%de%d", (int)digits, exponent);
    return strtod(text, NULL);
}

static int exponent_of(double positive) {
    char text[32];
    snprintf(text, sizeof text, "%.14e", fmin(fmax(positive, 1e-200), 1e200));
    return (int)strtol(strchr(text, 'e') + 1, NULL, 10);
}

double ws_lattice_value(const ws_lattice_t *lattice, int32_t step) {
    if (!lattice->is_logarithmic)
        return decimal(step, lattice->unit_exponent - 3);
    const int decade = (int)floor((double)step / STEPS_PER_DECADE);
    const int32_t rest = step - decade * STEPS_PER_DECADE;
    const int32_t *unit = &HUNDREDTHS[rest / WS_STEPS_PER_UNIT];
    return decimal(unit[0] * WS_STEPS_PER_UNIT + (unit[1] - unit[0]) * (rest % WS_STEPS_PER_UNIT),
                   decade - 5);
}

double ws_lattice_step_of(const ws_lattice_t *lattice, double value) {
    if (!lattice->is_logarithmic || isnan(value))
        return value * decimal(1, 3 - lattice->unit_exponent);
    const int decade = exponent_of(value);
    const double hundredths = value * decimal(1, 2 - decade);
    int unit = 0;
    while (unit + 1 < UNITS_PER_DECADE && HUNDREDTHS[unit + 1] <= hundredths)
        unit++;
    const double share =
        (hundredths - HUNDREDTHS[unit]) / (HUNDREDTHS[unit + 1] - HUNDREDTHS[unit]);
    return (decade * UNITS_PER_DECADE + unit + share) * WS_STEPS_PER_UNIT;
}

double ws_lattice_steps_in(const ws_lattice_t *lattice, double distance) {
    return distance * decimal(1, 3 - lattice->unit_exponent);
}

static bool is_snr(const char *name) {
    return strstr(name, "snr") || strstr(name, "sinr") || strstr(name, "ebn0") ||
           strstr(name, "esn0");
}

static bool is_in_decibels(const ws_param_t *axis) {
    return is_snr(axis->name) || strstr(axis->name, "_db") ||
           (axis->unit && strncmp(axis->unit, "dB", 2) == 0);
}

// The unit of a linear axis has the size of its default, and fits ten times into its range.
static int unit_exponent(const ws_param_t *axis, double usual) {
    const int of_usual = usual != 0 ? exponent_of(fabs(usual)) : 0;
    const int of_range = exponent_of((axis->max - axis->min) / LEAST_UNITS_IN_RANGE);
    const int exponent = WS_MIN(of_usual, of_range);
    return axis->type == WS_PARAM_INTEGER ? WS_MAX(exponent, 0) : exponent;
}

// Rounding may put a lattice value just outside the range, so each end is checked as a value.
static int32_t end_within(const ws_lattice_t *lattice, double end, double middle, double furthest,
                          int outwards) {
    const double steps =
        fmin(fmax(ws_lattice_step_of(lattice, end), middle - furthest), middle + furthest);
    const int32_t step = (int32_t)round(steps / lattice->finest) * lattice->finest;
    return outwards * ws_lattice_value(lattice, step) > outwards * end
               ? step - outwards * lattice->finest
               : step;
}

bool ws_lattice_of(ws_lattice_t *lattice, const ws_param_t *axis, ws_error_t *error) {
    if (axis->type != WS_PARAM_REAL && axis->type != WS_PARAM_INTEGER)
        return ws_fail(error, "%s cannot be auto, since it is no number", axis->name);
    double usual = 0;
    if (!axis->default_text || !ws_parse_real(axis->default_text, &usual))
        usual = 0;
    // A power or a count is positive, even if its model has not said so.
    const bool is_db = is_in_decibels(axis), is_open = axis->min <= -FURTHEST_UNITS;
    const bool is_positive = !is_db && (is_open ? usual >= 0 && axis->max > 0 : axis->min >= 0);
    *lattice = (ws_lattice_t){.is_snr = is_snr(axis->name),
                              .is_logarithmic = is_positive && axis->type == WS_PARAM_REAL,
                              .finest = 1};
    if (!is_db && !lattice->is_logarithmic)
        lattice->unit_exponent = unit_exponent(axis, usual);
    if (axis->type == WS_PARAM_INTEGER)
        lattice->finest = (int32_t)fmax(round(ws_lattice_step_of(lattice, 1)), 1);
    const double first = usual == 0 && is_positive ? fmin(fmax(1, axis->min), axis->max) : usual;
    const double start =
        round(ws_lattice_step_of(lattice, first) / WS_STEPS_PER_UNIT) * WS_STEPS_PER_UNIT;
    const double middle = lattice->is_logarithmic ? start : 0;
    const double furthest =
        lattice->is_logarithmic
            ? FURTHEST_DECADES * STEPS_PER_DECADE
            : (double)(is_db ? FURTHEST_DB : FURTHEST_UNITS) * WS_STEPS_PER_UNIT;
    lattice->low = is_positive && is_open && !lattice->is_logarithmic
                       ? lattice->finest
                       : end_within(lattice, fmax(axis->min, is_positive ? 0 : -INFINITY), middle,
                                    furthest, -1);
    lattice->high = end_within(lattice, axis->max, middle, furthest, 1);
    lattice->start = (int32_t)fmin(fmax(start, lattice->low), lattice->high);
    return lattice->low < lattice->high ||
           ws_fail(error, "%s cannot be auto, since its range is too narrow", axis->name);
}

int32_t ws_lattice_spacing(const ws_lattice_t *lattice, size_t nth) {
    static const int32_t BELOW_UNIT[] = {500, 250, 100, 50, 10, 5, 1};
    const size_t coarse = lattice->is_logarithmic ? 4 : 16;
    if (nth < coarse)
        return (lattice->is_logarithmic ? STEPS_PER_DECADE : 2 * WS_STEPS_PER_UNIT)
               << (coarse - 1 - nth);
    if (nth == coarse)
        return WS_STEPS_PER_UNIT;
    for (size_t i = 0, seen = coarse; i < WS_COUNT_OF(BELOW_UNIT); i++)
        if (BELOW_UNIT[i] % lattice->finest == 0 && ++seen == nth)
            return BELOW_UNIT[i];
    return 0;
}
