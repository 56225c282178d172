// erfc(x) = exp(-x^2) g(x), where g varies slowly. Since g' = 2 x g - 2 / sqrt(pi), the Taylor
// coefficients of g at a point p of its table follow from its value a[0] there:
//
//     a[1] = 2 p a[0] - 2 / sqrt(pi),    a[n] = (p a[n - 1] + a[n - 2]) * 2 / n.
#include "common/math/elementary.h"
#include "common/math/tables.h"

#include <math.h>

// g(point + rest) is wanted, where |rest| <= 2^-5.
typedef struct {
    double point, rest;
    ws_dd_t a0, a1;
} reduced_t;

static reduced_t reduce(double x) {
    const int step = ((int)(x * 2 * WS_ERFC_STEPS) + 1) / 2;
    const double point = (double)step / WS_ERFC_STEPS;
    const ws_dd_t a0 = ws_scaled_erfc_table[step];
    return (reduced_t){point, x - point, a0,
                       ws_dd_add(ws_dd_times(a0, 2 * point), ws_dd_negate(ws_two_over_root_pi))};
}

// The relative error is below 2^-61, and comes from the rounding of the term in rest^2.
static ws_dd_t g_quickly(const reduced_t *x) {
    static const double two_over[] = {2.0 / 2, 2.0 / 3, 2.0 / 4, 2.0 / 5,  2.0 / 6,
                                      2.0 / 7, 2.0 / 8, 2.0 / 9, 2.0 / 10, 2.0 / 11};
    double before = x->a0.high, last = x->a1.high, power = 1, terms[10], tail = 0;
    for (int i = 0; i < 10; i++) {
        const double next = x->point * two_over[i] * last + two_over[i] * before;
        terms[i] = next * power;
        power *= x->rest;
        before = last;
        last = next;
    }
    for (int i = 9; i >= 0; i--)
        tail += terms[i];
    const ws_dd_t line = ws_dd_add(x->a0, ws_dd_times(x->a1, x->rest));
    return ws_dd_ordered_sum(line.high, line.low + x->rest * x->rest * tail);
}

static ws_dd_t g_precisely(const reduced_t *x) {
    enum { TERMS = 19 };
    ws_dd_t a[TERMS] = {x->a0, x->a1}, sum = ws_dd(0);
    for (int n = 2; n < TERMS; n++)
        a[n] = ws_dd_over(ws_dd_add(ws_dd_times(a[n - 1], x->point), a[n - 2]), n / 2.0);
    for (int n = TERMS - 1; n >= 0; n--)
        sum = ws_dd_add(a[n], ws_dd_times(sum, x->rest));
    return sum;
}

// Returns erfc(x) from the two factors of erfc(|x|).
static ws_scaled_t combine(double x, ws_scaled_t bell, ws_dd_t g) {
    const ws_dd_t product = ws_dd_multiply(bell.value, g);
    if (x >= 0)
        return (ws_scaled_t){product, bell.exponent};
    const double scale = -ws_scaled_round((ws_scaled_t){ws_dd(1), bell.exponent});
    return (ws_scaled_t){ws_dd_add(ws_dd(2), (ws_dd_t){scale * product.high, scale * product.low}),
                         0};
}

double ws_erfc(double x) {
    // Beyond these bounds, the nearest doubles are 2 and 0.
    if (!(x > -6 && x < (double)WS_ERFC_LAST_STEP / WS_ERFC_STEPS))
        return isnan(x) ? NAN : x < 0 ? 2 : 0;
    const reduced_t reduced = reduce(fabs(x));
    const ws_dd_t exponent = ws_dd_product(x, -x);
    const ws_scaled_t quick = combine(x, ws_exp_quickly(exponent), g_quickly(&reduced));
    const double error = quick.value.high * (reduced.rest * reduced.rest * 0x1p-50 + 0x1p-66);
    if (quick.exponent > WS_TINY_EXPONENT && ws_dd_rounds_surely(quick.value, error))
        return ws_scaled_round(quick);
    return ws_scaled_round(combine(x, ws_exp_precisely(exponent), g_precisely(&reduced)));
}
