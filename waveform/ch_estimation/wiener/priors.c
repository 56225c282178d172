#include "waveform/ch_estimation/wiener/priors.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/mimo/eigen.h"

#include <stdlib.h>

// In cyclic prefixes from the receiver's timing. Each range is a few times as wide as the one
// before, and the last two allow for a timing error. All are narrower than the 3.5 prefixes beyond
// which pilots 4 subcarriers apart are ambiguous.
static const struct {
    double first, last;
} DELAYS[WS_DELAY_PRIORS] = {{-0.01, 0.07}, {-0.03, 0.25}, {-0.05, 0.6},
                             {-0.1, 1.15},  {-0.6, 0.6},   {-0.6, 2.2}};

// The largest Doppler shift, in turns for each slot.
static const double DOPPLERS[WS_DOPPLER_PRIORS] = {0.01, 0.04, 0.1, 0.2, 0.35, 0.55, 0.8};

// A mode below this share of the channel's power is under the noise at any SNR in use.
static const double LEAST_MODE_POWER = 1e-6;

static double sinc(double x) {
    return x == 0 ? 1 : ws_sin_pi(x) / (WS_PI * x);
}

static void fill_shapes(ws_delay_modes_t *modes, const double *vectors, const double *covariances,
                        double middle, size_t subcarriers, size_t spacing) {
    modes->shapes = ws_planes_new(modes->modes, subcarriers + WS_MAX_PILOT_OFFSET);
    for (int k = -WS_MAX_PILOT_OFFSET, at = 0; k < (int)subcarriers; k++, at++) {
        const ws_complex_t turn = ws_complex_of_turns(-middle * k);
        for (size_t mode = 0; mode < modes->modes; mode++) {
            double sum = 0;
            for (size_t p = 0; p < modes->pilots; p++)
                sum += vectors[mode * modes->pilots + p] * covariances[abs(k - (int)(p * spacing))];
            ws_planes_set(modes->shapes, mode, (size_t)at, ws_complex_scale(turn, (float)sum));
            if (k >= -1 && k + 1 < (int)subcarriers) // which stands for every offset
                modes->shape_powers[mode] += sum * sum / (double)subcarriers;
        }
    }
}

void ws_delay_modes_init(ws_delay_modes_t *modes, size_t prior, size_t subcarriers,
                         size_t spacing) {
    const double width = (DELAYS[prior].last - DELAYS[prior].first) * WS_PREFIX_SHARE;
    const double middle = (DELAYS[prior].last + DELAYS[prior].first) / 2 * WS_PREFIX_SHARE;
    const size_t pilots = subcarriers / spacing;
    double covariances[WS_MAX_WINDOW_PRBS * WS_PRB_SUBCARRIERS + WS_MAX_PILOT_OFFSET] = {0};
    for (size_t k = 0; k < subcarriers + WS_MAX_PILOT_OFFSET; k++)
        covariances[k] = sinc(width * (double)k);
    double *matrix = ws_alloc(2 * pilots * pilots, sizeof *matrix),
           *vectors = matrix + pilots * pilots;
    *modes = (ws_delay_modes_t){.pilots = pilots};
    for (size_t i = 0; i < pilots; i++) {
        modes->turns[i] = ws_complex_of_turns(middle * (double)(i * spacing));
        for (size_t j = 0; j < pilots; j++)
            matrix[i * pilots + j] = covariances[(i > j ? i - j : j - i) * spacing];
    }
    ws_eigen((ws_square_t){pilots, matrix, NULL}, modes->powers,
             (ws_square_t){pilots, vectors, NULL});
    while (modes->modes < pilots && modes->powers[modes->modes] > LEAST_MODE_POWER * (double)pilots)
        modes->modes++;
    modes->vectors = ws_alloc(modes->modes * pilots, sizeof *modes->vectors);
    for (size_t i = 0; i < modes->modes * pilots; i++)
        modes->vectors[i] = (float)vectors[i];
    fill_shapes(modes, vectors, covariances, middle, subcarriers, spacing);
    free(matrix);
}

void ws_delay_modes_clear(ws_delay_modes_t *modes) {
    free(modes->vectors);
    ws_planes_free(modes->shapes);
}

static double bessel_j0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; k < 20; k++)
        sum += term *= -x * x / (4.0 * k * k);
    return sum;
}

void ws_doppler_modes_init(ws_doppler_modes_t *modes, size_t prior,
                           const ws_pilot_symbols_t *symbols) {
    const size_t count = symbols->count;
    double covariances[WS_SLOT_SYMBOLS];
    for (size_t gap = 0; gap < WS_SLOT_SYMBOLS; gap++)
        covariances[gap] = bessel_j0(2 * WS_PI * DOPPLERS[prior] * (double)gap / WS_SLOT_SYMBOLS);
    double matrix[WS_MAX_PILOT_SYMBOLS * WS_MAX_PILOT_SYMBOLS], vectors[WS_COUNT_OF(matrix)];
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < count; j++)
            matrix[i * count + j] =
                covariances[abs((int)symbols->numbers[i] - (int)symbols->numbers[j])];
    *modes = (ws_doppler_modes_t){.powers = {0}};
    ws_eigen((ws_square_t){count, matrix, NULL}, modes->powers,
             (ws_square_t){count, vectors, NULL});
    for (size_t mode = 0; mode < count; mode++)
        for (size_t i = 0; i < count; i++) {
            modes->vectors[mode][i] = vectors[mode * count + i];
            for (int symbol = 0; symbol < WS_SLOT_SYMBOLS; symbol++)
                modes->shapes[symbol][mode] +=
                    vectors[mode * count + i] * covariances[abs(symbol - (int)symbols->numbers[i])];
        }
}
