#include "common/quantiles.h"

#include "common/exact_math.h"

#include <math.h>
#include <stddef.h>

// Abramowitz and Stegun 26.7.5, to the third term.
double ws_student_widening(double degrees) {
    const double z2 = WS_Z_95 * WS_Z_95;
    const double g1 = (z2 + 1) / 4;
    const double g2 = ((5 * z2 + 16) * z2 + 3) / 96;
    const double g3 = (((3 * z2 + 19) * z2 + 17) * z2 - 15) / 384;
    return 1 + (g1 + (g2 + g3 / degrees) / degrees) / degrees;
}

// The series is off by less than 1e-4 of the quantile beyond the table.
double ws_student_quantile(double degrees) {
    static const double FEW[] = {12.70620474, 4.30265273, 3.18244631, 2.77644511, 2.57058184,
                                 2.44691185,  2.36462425, 2.30600414, 2.26215716, 2.22813885};
    const size_t count = sizeof FEW / sizeof FEW[0];
    return degrees <= (double)count ? FEW[(size_t)degrees - 1]
                                    : WS_Z_95 * ws_student_widening(degrees);
}

// Newton's method on the logarithm of the tail, from Abramowitz and Stegun 26.2.22.
double ws_normal_quantile(double share) {
    const double tail = fmin(share, 1 - share), log_tail = ws_log(tail), t = sqrt(-2 * log_tail);
    double z = t - (2.30753 + 0.27061 * t) / (1 + (0.99229 + 0.04481 * t) * t);
    for (int step = 0; step < 3; step++) {
        const double at_z = ws_gaussian_tail(z), density = ws_exp(-z * z / 2) / sqrt(2 * WS_PI);
        z += (ws_log(at_z) - log_tail) * at_z / density;
    }
    return share < 0.5 ? -z : z;
}
