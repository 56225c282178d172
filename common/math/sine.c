#include "common/exact_math.h"
#include "common/math/elementary.h"
#include "common/math/tables.h"

#include <math.h>
#include <stdint.h>

enum { QUARTER_TURN = WS_SINE_STEPS / 2, HALF_TURN = WS_SINE_STEPS };

// These two give sin(a + t) from the sine and cosine of a, where |t| < 2^-7.3.
static ws_dd_t sine_quickly(ws_dd_t sine, ws_dd_t cosine, ws_dd_t t) {
    const double square = t.high * t.high;
    const double cos_tail = square * (-1.0 / 2 + square * (1.0 / 24 - square * (1.0 / 720)));
    const double sin_tail =
        t.low + t.high * square * (-1.0 / 6 + square * (1.0 / 120 - square * (1.0 / 5040)));
    const ws_dd_t linear = ws_dd_product(cosine.high, t.high);
    const ws_dd_t sum = ws_dd_ordered_sum(sine.high, linear.high);
    const double low = sum.low + linear.low + sine.low + cosine.low * t.high;
    return ws_dd_ordered_sum(sum.high, low + (cosine.high * sin_tail + sine.high * cos_tail));
}

static ws_dd_t sine_precisely(ws_dd_t sine, ws_dd_t cosine, ws_dd_t t) {
    const ws_dd_t derivatives[] = {sine, cosine, ws_dd_negate(sine), ws_dd_negate(cosine)};
    ws_dd_t sum = ws_dd(0);
    for (int n = 12; n > 0; n--)
        sum = ws_dd_add(derivatives[(n - 1) % 4], ws_dd_multiply(sum, ws_dd_over(t, n)));
    return sum;
}

// Returns sin(pi * (x + shift / WS_SINE_STEPS)) for a finite x >= 0. A zero is positive.
static double shifted_sine(double x, int shift) {
    const double steps = x < 0x1p53 ? x * WS_SINE_STEPS : 0; // larger doubles are whole turns
    const int64_t below = (int64_t)steps;
    const double fraction = steps - (double)below;
    const int rounds_up = fraction > 0.5;
    const int step = (int)((below + rounds_up + shift) & (2 * HALF_TURN - 1));

    // The second quarter of a turn mirrors the first, and the second half negates the first.
    static const double signs[] = {1, -1};
    const int in_half = step % HALF_TURN, is_mirrored = in_half > QUARTER_TURN;
    const int index = is_mirrored ? HALF_TURN - in_half : in_half;
    const double rest = signs[is_mirrored] * (fraction - rounds_up) / WS_SINE_STEPS;
    if (index == 0 && rest == 0)
        return 0;

    const ws_dd_t sine = ws_sine_table[index], cosine = ws_sine_table[QUARTER_TURN - index];
    const ws_dd_t t = ws_dd_times(ws_pi, rest), quick = sine_quickly(sine, cosine, t);
    const bool is_sure = ws_dd_rounds_surely(quick, quick.high * 0x1p-63);
    return signs[step / HALF_TURN] * (is_sure ? quick : sine_precisely(sine, cosine, t)).high;
}

double ws_sin_pi(double x) {
    if (!isfinite(x))
        return NAN;
    const double size = fabs(x), sign = copysign(1, x);
    if (size < 0x1p-900) // the sine is its angle, whose low part would underflow unless scaled
        return sign * ws_scaled_round((ws_scaled_t){ws_dd_times(ws_pi, size * 0x1p1000), -1000});
    return sign * shifted_sine(size, 0);
}

double ws_cos_pi(double x) {
    return isfinite(x) ? shifted_sine(fabs(x), QUARTER_TURN) : NAN;
}
