#include "waveform/limits/rician.h"

#include "common/memory.h"

#include <math.h>

// Returns exp(-x) I0(x), from the power series or the asymptotic one.
static double scaled_bessel(double x) {
    double sum = 1, term = 1;
    if (x > 50) {
        for (int k = 1; k < 12; k++)
            sum += term *= (2 * k - 1) * (2 * k - 1) / (8 * k * x);
        return sum / sqrt(2 * M_PI * x);
    }
    for (int k = 1; term > 1e-17 * sum; k++)
        sum += term *= x * x / (4 * k * k);
    return sum * exp(-x);
}

// The trapezoidal rule in the logarithm of the amplitude, since at a high SNR all that is lost
// comes from the deep fades.
ws_fading_node_t *ws_rician_nodes_new(double k_factor, size_t *count) {
    if (isinf(k_factor)) {
        ws_fading_node_t *node = ws_alloc(*count = 1, sizeof *node);
        node->weight = 1;
        return node;
    }
    // Amplitudes are in standard deviations of one scattered component.
    const double direct = sqrt(2 * k_factor), reach = 9, step = 0.5 / (direct + 3);
    const double lowest = fmax(direct - reach, 1e-7);
    *count = 1 + (size_t)(log((direct + reach) / lowest) / step);
    ws_fading_node_t *nodes = ws_alloc(*count, sizeof *nodes);
    double sum = 0;
    for (size_t i = 0; i < *count; i++) {
        const double amplitude = lowest * exp(step * (double)i), power = amplitude * amplitude;
        nodes[i].gain_db = 10 * log10(power / (2 + 2 * k_factor));
        nodes[i].weight =
            power * exp(-pow(amplitude - direct, 2) / 2) * scaled_bessel(amplitude * direct);
        sum += nodes[i].weight;
    }
    for (size_t i = 0; i < *count; i++)
        nodes[i].weight /= sum;
    return nodes;
}

double ws_rician_mean_exponential(double s, double k_factor) {
    if (isinf(k_factor))
        return exp(-s);
    return (1 + k_factor) / (1 + k_factor + s) * exp(-k_factor * s / (1 + k_factor + s));
}
