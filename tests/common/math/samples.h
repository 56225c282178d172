// The elementary functions, and seeded arguments for them that are the same on every system.
#pragma once

#include "common/exact_math.h"
#include "common/math/elementary.h"
#include "seedtable/table.h"
#include "tests/support/check.h"

typedef enum { EXP, EXP10, LOG, LOG10, LOG1P, SIN_PI, COS_PI, ERFC, FUNCTION_COUNT } function_id_t;

static const struct {
    const char *name;
    double (*compute)(double);
    double low, high; // of the arguments that are drawn evenly; a little beyond under- and overflow
    double grid;      // its multiples are exact cases, or where the function changes table entries
} FUNCTIONS[FUNCTION_COUNT] = {
    [EXP] = {"exp", ws_exp, -746, 710, 0.6931471805599453 / 256},
    [EXP10] = {"exp10", ws_exp10, -324, 309, 1},
    [LOG] = {"log", ws_log, 0, 2, 1.0 / 512},
    [LOG10] = {"log10", ws_log10, 0, 1100, 1},
    [LOG1P] = {"log1p", ws_log1p, -1, 1, 1.0 / 512},
    [SIN_PI] = {"sin_pi", ws_sin_pi, -4, 4, 1.0 / 512},
    [COS_PI] = {"cos_pi", ws_cos_pi, -4, 4, 1.0 / 512},
    [ERFC] = {"erfc", ws_erfc, -6.5, 27.5, 1.0 / 32},
};

static inline uint64_t bits_of(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline double from_bits(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

// Returns an argument of one of six kinds. A few are infinite or no number.
static inline double draw_argument(function_id_t function, ws_xoshiro_t *random) {
    const uint64_t word = ws_xoshiro_next(random), choice = ws_xoshiro_next(random);
    const double low = FUNCTIONS[function].low, high = FUNCTIONS[function].high;
    const double share = (double)(word >> 11) * 0x1p-53, even = low + share * (high - low);
    const double power = (double)((uint64_t)1 << (choice >> 58)), grid = FUNCTIONS[function].grid;
    const double on_grid = grid * (double)(int64_t)(even / grid);
    switch (choice % 6) {
    case 0:
        return from_bits(word);
    case 1:
        return even / power;
    case 2:
        return even * power;
    case 3:
        return 1 + (2 * share - 1) / power;
    case 4:
        return from_bits(bits_of(on_grid) + (choice >> 32) % 5 - 2);
    default:
        return even;
    }
}
