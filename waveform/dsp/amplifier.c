#include "waveform/dsp/amplifier.h"

#include "common/exact_math.h"

#include <math.h>
#include <stdlib.h>

static double energy_of(ws_constellation_point_t point) {
    return point.i * point.i + point.q * point.q;
}

static ws_constellation_point_t times(ws_constellation_point_t point, double i, double q) {
    return (ws_constellation_point_t){point.i * i - point.q * q, point.i * q + point.q * i,
                                      point.label};
}

// Saleh's curve peaks at half of what it would reach if it stayed linear.
double ws_amplifier_linear_energy(const ws_amplifier_t *amplifier) {
    return (amplifier->model == WS_SALEH ? 4 : 1) * ws_from_db(-amplifier->input_backoff_db);
}

// Returns (1 + drive^p)^(-1 / 2p), in a form that cannot overflow.
static double rapp_compression(double drive, double smoothness) {
    if (drive == 0)
        return 1;
    const double exponent = smoothness * ws_log(drive);
    return ws_exp(-(fmax(exponent, 0) + ws_log1p(ws_exp(-fabs(exponent)))) / (2 * smoothness));
}

// `level` is the mean input power over that of saturation.
static ws_constellation_point_t amplify(const ws_amplifier_t *amplifier, double level,
                                        ws_constellation_point_t point) {
    const double drive = level * energy_of(point);
    if (amplifier->model == WS_RAPP)
        return times(point, sqrt(level) * rapp_compression(drive, amplifier->smoothness), 0);
    const double gain = 2 * sqrt(level) / (1 + drive);
    const double half_turns =
        amplifier->alpha_phi * drive / (amplifier->beta_a + amplifier->beta_phi * drive) / WS_PI;
    return times(point, gain * ws_cos_pi(half_turns), gain * ws_sin_pi(half_turns));
}

ws_constellation_point_t ws_amplify(const ws_amplifier_t *amplifier,
                                    ws_constellation_point_t point) {
    return amplify(amplifier, ws_from_db(-amplifier->input_backoff_db), point);
}

double ws_amplifier_output_energy(const ws_amplifier_t *amplifier,
                                  const ws_constellation_t *constellation) {
    const double level = ws_from_db(-amplifier->input_backoff_db);
    const uint32_t count = 1U << ws_constellation_bits(constellation);
    double sum = 0;
    for (uint32_t label = 0; label < count; label++)
        sum += energy_of(amplify(amplifier, level, ws_constellation_point(constellation, label)));
    return sum / count;
}

ws_constellation_t *ws_amplified_constellation(const ws_amplifier_t *amplifier,
                                               const ws_constellation_t *constellation,
                                               double *gain) {
    const uint32_t count = 1U << ws_constellation_bits(constellation);
    ws_constellation_point_t *points = ws_alloc(count, sizeof *points), correlation = {0};
    double energy_in = 0, energy_out = 0;
    for (uint32_t label = 0; label < count; label++) {
        const ws_constellation_point_t input = ws_constellation_point(constellation, label);
        points[label] = ws_amplify(amplifier, input);
        const ws_constellation_point_t product = times(points[label], input.i, -input.q);
        correlation.i += product.i;
        correlation.q += product.q;
        energy_in += energy_of(input);
        energy_out += energy_of(points[label]);
    }
    const double size = sqrt(energy_of(correlation));
    for (uint32_t label = 0; size > 0 && label < count; label++)
        points[label] = times(points[label], correlation.i / size, -correlation.q / size);
    // The floor keeps a receiver that divides by the gain within single precision.
    *gain = fmin(fmax(size / sqrt(energy_in * energy_out), 1e-6), 1);
    ws_error_t none; // the points are finite, and not all zero
    ws_constellation_t *output = ws_constellation_new(points, count, &none);
    free(points);
    return output;
}
