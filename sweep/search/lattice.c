#include "sweep/search/lattice.h"

#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <string.h>

enum {
    // How far a search goes on an axis without ends. Single precision still holds a noise power at
    // that many decibels.
    FURTHEST_DB = 192,
    FURTHEST_UNITS = 1000000,
    LEAST_UNITS_IN_RANGE = 10,
    MOST_EXPONENT = 18, // a double holds the powers of ten exactly up to 22
};

static double power_of_ten(int exponent) {
    double power = 1;
    for (int i = 0; i < exponent; i++)
        power *= 10;
    return power;
}

// A division by an exact power gives the double that its decimal spelling reads as.
static double scaled(double value, int exponent) {
    return exponent < 0 ? value / power_of_ten(-exponent) : value * power_of_ten(exponent);
}

double ws_lattice_value(const ws_lattice_t *lattice, int32_t step) {
    return scaled(step, lattice->unit_exponent - 3);
}

double ws_lattice_steps(const ws_lattice_t *lattice, double value) {
    return scaled(value, 3 - lattice->unit_exponent);
}

static int exponent_of(double value) {
    int exponent = MOST_EXPONENT;
    while (exponent > -MOST_EXPONENT && scaled(1, exponent) > value)
        exponent--;
    return exponent;
}

static bool is_in_decibels(const ws_param_t *axis) {
    return ws_text_ends_with(axis->name, "_db") || ws_text_ends_with(axis->name, "_dbm") ||
           (axis->unit && strncmp(axis->unit, "dB", 2) == 0);
}

// The unit of another axis has the size of its default, and fits ten times into its range.
static int unit_exponent(const ws_param_t *axis, double usual) {
    if (is_in_decibels(axis))
        return 0;
    const int of_usual = usual != 0 ? exponent_of(fabs(usual)) : 0;
    const int of_range = exponent_of((axis->max - axis->min) / LEAST_UNITS_IN_RANGE);
    const int exponent = WS_MIN(of_usual, of_range);
    return axis->type == WS_PARAM_INTEGER ? WS_MAX(exponent, 0) : exponent;
}

// Rounding may put a lattice value just outside the range, so each end is checked as a value.
static int32_t end_within(const ws_lattice_t *lattice, double end, double furthest, int outwards) {
    const double steps = fmin(fmax(ws_lattice_steps(lattice, end), -furthest), furthest);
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
    *lattice = (ws_lattice_t){.unit_exponent = unit_exponent(axis, usual), .finest = 1};
    if (axis->type == WS_PARAM_INTEGER)
        lattice->finest = (int32_t)fmax(ws_lattice_steps(lattice, 1), 1);
    const bool is_db = is_in_decibels(axis);
    const double furthest = (double)(is_db ? FURTHEST_DB : FURTHEST_UNITS) * WS_STEPS_PER_UNIT;
    lattice->low = end_within(lattice, axis->min, furthest, -1);
    lattice->high = end_within(lattice, axis->max, furthest, 1);
    // A power or a count is positive, even if its model has not said so.
    if (!is_db && usual >= 0 && lattice->low <= -furthest && lattice->high > 0)
        lattice->low = lattice->finest;
    const double start =
        usual == 0 && !is_db ? WS_STEPS_PER_UNIT : ws_lattice_steps(lattice, usual);
    lattice->start = (int32_t)fmin(
        fmax(round(start / WS_STEPS_PER_UNIT) * WS_STEPS_PER_UNIT, lattice->low), lattice->high);
    return lattice->low < lattice->high ||
           ws_fail(error, "%s cannot be auto, since its range is too narrow", axis->name);
}

int32_t ws_lattice_spacing(const ws_lattice_t *lattice, size_t nth) {
    enum { DOUBLINGS = 16 };
    static const int32_t BELOW_UNIT[] = {500, 250, 100, 50, 10, 5, 1};
    if (nth <= DOUBLINGS)
        return WS_STEPS_PER_UNIT << (DOUBLINGS - nth);
    for (size_t i = 0, seen = DOUBLINGS; i < WS_COUNT_OF(BELOW_UNIT); i++)
        if (BELOW_UNIT[i] % lattice->finest == 0 && ++seen == nth)
            return BELOW_UNIT[i];
    return 0;
}
