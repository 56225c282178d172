#include "waveform/fec/polar/gaussian_approximation.h"

#include "common/exact_math.h"
#include "common/memory.h"

#include <math.h>

// phi(mean) is 1 - E[tanh(LLR / 2)]. Above the knee it is Chung's fit, exp(OFFSET - SCALE *
// mean^POWER), and below it exp(SQUARE * mean^2 - SLOPE * mean). Its logarithm does not underflow.
static const double KNEE = 0.867861, OFFSET = 0.0218, SCALE = 0.4527, POWER = 0.86;
static const double SQUARE = 0.0564, SLOPE = 0.4856;

static double log_phi(double mean) {
    return mean <= KNEE ? (SQUARE * mean - SLOPE) * mean
                        : OFFSET - SCALE * ws_exp(POWER * ws_log(mean));
}

static double mean_of(double log_of_phi) {
    if (log_of_phi < log_phi(KNEE))
        return ws_exp(ws_log((OFFSET - log_of_phi) / SCALE) / POWER);
    const double loss = WS_MAX(-log_of_phi, 0);
    return 2 * loss / (SLOPE + sqrt(SLOPE * SLOPE - 4 * SQUARE * loss));
}

// At a check node, 1 - phi is the product of those of its inputs.
static double check_node(double a, double b) {
    const double of_a = log_phi(a), of_b = a == b ? of_a : log_phi(b);
    const double worse = WS_MAX(of_a, of_b), better = WS_MIN(of_a, of_b);
    const double sum = worse + ws_log1p(ws_exp(better - worse) - ws_exp(better));
    return WS_MIN(mean_of(sum), WS_MIN(a, b));
}

void ws_polar_evolve_means(double *means, size_t length) {
    // Neighbours mostly have the same means, so a check node is computed a few times for each bit.
    double last_a = 0, last_b = 0, checked = 0;
    for (size_t half = length / 2; half > 0; half /= 2)
        for (size_t first = 0; first < length; first += 2 * half)
            for (size_t i = first; i < first + half; i++) {
                const double a = means[i], b = means[i + half];
                if (a != last_a || b != last_b)
                    checked = check_node(last_a = a, last_b = b);
                means[i] = checked;
                means[i + half] = a + b;
            }
}

// A larger constellation is taken for QPSK at the SNR that gives each bit as much of the capacity.
static double unfaded_mean(double esn0, size_t symbol_bits) {
    if (symbol_bits <= 2)
        return 4 * esn0 / (double)symbol_bits;
    return 2 * (ws_exp(ws_log1p(esn0) * 2 / (double)symbol_bits) - 1);
}

// With fading, phi is averaged over equally likely gains.
double ws_polar_channel_mean(const ws_polar_channel_t *channel) {
    enum { POWERS = 256, PHASES = 4 };
    if (channel->scattered_power == 0)
        return unfaded_mean(channel->esn0, channel->symbol_bits);
    const double direct = 1 - channel->scattered_power;
    double sum = 0;
    for (size_t i = 0; i < POWERS; i++) {
        const double scattered = -channel->scattered_power * ws_log(((double)i + 0.5) / POWERS);
        for (size_t phase = 0; phase < PHASES; phase++) {
            const double cosine = ws_cos_pi(((double)phase + 0.5) / PHASES);
            const double gain = direct + scattered + 2 * sqrt(direct * scattered) * cosine;
            sum += ws_exp(log_phi(unfaded_mean(gain * channel->esn0, channel->symbol_bits)));
        }
    }
    return ws_polar_mean_of_phi(sum / (POWERS * PHASES));
}

// A channel that tells nothing would leave all bits alike, so a trace of information stays.
double ws_polar_mean_of_phi(double phi) {
    return mean_of(ws_log(WS_MAX(WS_MIN(phi, 1 - 1e-9), 1e-300)));
}
