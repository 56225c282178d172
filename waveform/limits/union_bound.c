#include "waveform/limits/union_bound.h"

#include "common/memory.h"
#include "waveform/limits/binomial.h"
#include "waveform/limits/rician.h"

#include <math.h>
#include <stdlib.h>

enum { CRAIG_NODES = 32 };

struct ws_union_bound {
    ws_limit_channel_t channel;
    double k_factor;
    double bit_energy; // a quarter of the squared distance that one coded bit makes, for an Es of 1
    size_t doubles;    // the columns of `weights` in use
    // What the pairwise error probability of each term of the spectrum is multiplied by.
    double weights[WS_SPECTRUM_DISTANCES][WS_SPECTRUM_DOUBLES];
};

static double squared_distance(const ws_constellation_t *constellation, uint32_t a, uint32_t b) {
    const ws_constellation_point_t from = ws_constellation_point(constellation, a);
    const ws_constellation_point_t to = ws_constellation_point(constellation, b);
    return pow(to.i - from.i, 2) + pow(to.q - from.q, 2);
}

// Returns NaN unless each bit adds the same squared distance, whatever the other bits are. That
// holds for any two points, and for a square with Gray labels.
static double bit_energy_of(const ws_constellation_t *constellation) {
    const size_t bits = ws_constellation_bits(constellation);
    const double step = squared_distance(constellation, 0, 1);
    bool is_even = bits <= 2;
    for (uint32_t a = 0; is_even && a < 1U << bits; a++)
        for (uint32_t b = 0; b < a; b++)
            is_even &= fabs(squared_distance(constellation, a, b) -
                            step * __builtin_popcount(a ^ b)) <= 1e-4 * step;
    return is_even ? step / 4 : NAN;
}

// A random interleaver puts j pairs of an event's d bits into one symbol each, with the chance that
// follows from counting. The bound is then the mean over all interleavers.
static void scatter_over_symbols(ws_union_bound_t *bound, size_t symbols) {
    for (size_t d = 1; d < WS_SPECTRUM_DISTANCES; d++) {
        const double weight = bound->weights[d][0];
        bound->weights[d][0] = 0;
        for (size_t j = d > symbols ? d - symbols : 0; 2 * j <= d; j++)
            bound->weights[d - j][WS_MIN(j, WS_SPECTRUM_DOUBLES - 1)] +=
                weight * exp(ws_log_choose(symbols, j) + ws_log_choose(symbols - j, d - 2 * j) +
                             (double)(d - 2 * j) * M_LN2 - ws_log_choose(2 * symbols, d));
    }
}

// The two bits of a QPSK symbol fade together, so an event has less diversity than it has bits.
static bool weigh_terms(ws_union_bound_t *bound, const ws_coded_link_t *link, bool is_of_bits,
                        ws_error_t *error) {
    const bool shares_fades = ws_link_symbol_bits(link) == 2 && !isinf(link->k_factor);
    ws_conv_spectrum_t *spectrum = ws_alloc(1, sizeof *spectrum);
    const bool ok = ws_conv_spectrum(spectrum, &link->conv,
                                     shares_fades && !link->has_random_interleaver ? 2 : 1, error);
    const double blocks = (double)link->conv_blocks;
    bound->doubles = shares_fades ? WS_SPECTRUM_DOUBLES : 1;
    for (size_t d = 0; d < WS_SPECTRUM_DISTANCES; d++)
        for (size_t j = 0; j < bound->doubles; j++) {
            const ws_spectrum_term_t *term = &spectrum->terms[d][j];
            bound->weights[d][j] =
                blocks * (is_of_bits ? term->wrong_bits / (double)link->info_bits : term->paths);
        }
    if (shares_fades && link->has_random_interleaver)
        scatter_over_symbols(bound, WS_DIVIDE_UP(link->coded_bits / link->conv_blocks, 2));
    free(spectrum);
    return ok;
}

ws_union_bound_t *ws_union_bound_new(const ws_coded_link_t *link, bool is_of_bits,
                                     ws_error_t *error) {
    const double bit_energy = link->constellation ? bit_energy_of(link->constellation) : 1;
    if (link->conv_blocks == 0 || isnan(bit_energy)) {
        ws_error_set(error, NULL, "it applies to %s",
                     link->conv_blocks == 0 ? "code = conv with the Viterbi decoder"
                                            : "BPSK and QPSK");
        return NULL;
    }
    ws_union_bound_t *bound = ws_alloc(1, sizeof *bound);
    bound->channel = link->channel;
    bound->k_factor = link->k_factor;
    bound->bit_energy = bit_energy;
    if (weigh_terms(bound, link, is_of_bits, error))
        return bound;
    free(bound);
    return NULL;
}

void ws_union_bound_destroy(ws_union_bound_t *bound) {
    free(bound);
}

// The chance that a path d bits away beats the right one. It wins half of the ties.
static double pairwise_error(const ws_union_bound_t *bound, size_t d, double level) {
    if (bound->channel == WS_GAUSSIAN_CHANNEL)
        return erfc(sqrt((double)d * bound->bit_energy * level)) / 2;
    if (bound->channel == WS_ERASURE_CHANNEL)
        return pow(level, (double)d) / 2;
    return ws_binomial_tail(d, d / 2, level) +
           (d % 2 ? 0 : ws_binomial_chance(d, d / 2, level) / 2);
}

// In Craig's form of the Gaussian tail, the mean over the fading is a product over the symbols.
static double faded_bound(const ws_union_bound_t *bound, double esn0) {
    double sum = 0;
    for (int node = 0; node < CRAIG_NODES; node++) {
        const double s =
            bound->bit_energy * esn0 / pow(sin(M_PI_2 * (node + 0.5) / CRAIG_NODES), 2);
        const double single = ws_rician_mean_exponential(s, bound->k_factor);
        if (single == 0)
            continue;
        double of_doubles[WS_SPECTRUM_DOUBLES] = {0}, total = 0;
        for (size_t d = WS_SPECTRUM_DISTANCES; d-- > 0;)
            for (size_t j = 0; j < bound->doubles; j++)
                of_doubles[j] = of_doubles[j] * single + bound->weights[d][j];
        const double ratio = ws_rician_mean_exponential(2 * s, bound->k_factor) / single;
        for (size_t j = bound->doubles; j-- > 0;)
            total = total * ratio + of_doubles[j];
        sum += total;
    }
    return sum / (2 * CRAIG_NODES);
}

double ws_union_bound_at(const ws_union_bound_t *bound, double level) {
    if (bound->channel == WS_GAUSSIAN_CHANNEL && !isinf(bound->k_factor))
        return faded_bound(bound, level);
    double sum = 0;
    for (size_t d = 1; d < WS_SPECTRUM_DISTANCES; d++)
        if (bound->weights[d][0] > 0)
            sum += bound->weights[d][0] * pairwise_error(bound, d, level);
    return sum;
}
