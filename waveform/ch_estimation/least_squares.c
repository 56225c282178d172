#include "waveform/ch_estimation/least_squares.h"

#include <string.h>

// A pair's value stands at both its pilots and between them. So of every 4 subcarriers, one lies
// between two pairs and has half the noise.
static const float NOISE_OF_INTERPOLATION = 7.0F / 8;

static void interpolate(const float *pilots, size_t layer, size_t first, size_t end, float *gains) {
    const size_t comb = layer / 2;
    const float cover = layer % 2 ? -1.0F : 1.0F;
    for (size_t k = first + comb; k < end; k += 4) {
        const float gain = (pilots[k] + cover * pilots[k + 2]) / 2;
        if (k > first)
            gains[k - 1] = k == first + 1 ? gain : (gains[k - 2] + gain) / 2;
        gains[k] = gains[k + 1] = gains[k + 2] = gain;
    }
    if (comb == 0)
        gains[end - 1] = gains[end - 2];
}

// Pilots 4 apart have the same cover, and a PRB has three of them.
static double second_differences(const float *pilots, size_t length, float *residuals) {
    float sums[4] = {0};
    for (size_t first = 0; first < length; first += WS_PRB_SUBCARRIERS)
        for (size_t i = 0; i < 4; i++) {
            const float *three = pilots + first + i;
            const float residual = residuals[first + i] = three[0] - 2 * three[4] + three[8];
            sums[i] += residual * residual;
        }
    return (double)((sums[0] + sums[1]) + (sums[2] + sums[3])) / 6;
}

static void join_symbols(const ws_pilot_symbols_t *pilots, size_t symbol, float *weights) {
    memset(weights, 0, pilots->count * sizeof *weights);
    size_t i = 0;
    while (i + 2 < pilots->count && pilots->numbers[i + 1] <= symbol)
        i++;
    if (pilots->count > 1)
        weights[i + 1] = ((float)symbol - (float)pilots->numbers[i]) /
                         (float)(pilots->numbers[i + 1] - pilots->numbers[i]);
    weights[i] = pilots->count > 1 ? 1 - weights[i + 1] : 1;
}

void ws_least_squares_estimate(const ws_pilots_t *pilots, const ws_bundles_t *bundles,
                               ws_estimate_t *estimate) {
    ws_response_t *response = &estimate->response;
    const ws_plane_shape_t shape = response->shape;
    const size_t count = response->term_count = pilots->symbols.count;
    double noise = 0;
    for (size_t plane = 0; plane < count * shape.rows; plane++) {
        const ws_planes_t from = ws_planes_from(pilots->values, plane);
        const ws_planes_t residuals = ws_planes_from(estimate->residuals, plane);
        noise += second_differences(from.re, shape.length, residuals.re);
        noise += second_differences(from.im, shape.length, residuals.im);
        for (size_t layer = 0; layer < shape.columns; layer++) {
            const ws_planes_t to = ws_planes_from(
                response->terms,
                (plane / shape.rows * shape.columns + layer) * shape.rows + plane % shape.rows);
            for (size_t i = 0; i < bundles->count; i++) {
                interpolate(from.re, layer, bundles->starts[i], bundles->starts[i + 1], to.re);
                interpolate(from.im, layer, bundles->starts[i], bundles->starts[i + 1], to.im);
            }
        }
    }
    estimate->samples_per_prb = (double)(2 * ws_pilot_combs(shape.columns) * count);
    noise /= estimate->samples_per_prb * (double)(shape.rows * shape.length) / WS_PRB_SUBCARRIERS;
    estimate->noise_power = (float)noise * pilots->boost + 1e-12F;
    for (size_t symbol = 0; symbol < WS_SLOT_SYMBOLS; symbol++) {
        float *weights = response->weights[symbol], squares = 0;
        join_symbols(&pilots->symbols, symbol, weights);
        for (size_t i = 0; i < count; i++)
            squares += weights[i] * weights[i];
        estimate->error_powers[symbol] =
            (float)shape.columns * (float)noise / 2 * NOISE_OF_INTERPOLATION * squares;
    }
}
