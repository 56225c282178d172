// The curve is a table over the SNR. A positive float's bit pattern rises linearly within each
// octave, so its top bits serve as the table's index and the others interpolate.
#include "waveform/l2s/rbir.h"

#include "common/exact_math.h"
#include "common/os/sync/lock.h"

#include <math.h>
#include <string.h>

enum {
    LOWEST_OCTAVE = -16,
    OCTAVES = 34,
    STEP_SHIFT = 19, // 16 steps in an octave
    STEPS = OCTAVES << (23 - STEP_SHIFT),
    FIRST_STEP = (127 + LOWEST_OCTAVE) << (23 - STEP_SHIFT),
};

static const double LEAST_SHORTFALL = 1e-9;

struct ws_rbir {
    double bits;                  // of a symbol; 0 until the curve is filled in
    double shortfalls[STEPS + 1]; // `bits` minus the mutual information; it falls with the SNR
};

static float snr_of_step(size_t step) {
    const uint32_t bits = (uint32_t)(FIRST_STEP + step) << STEP_SHIFT;
    float snr = 0;
    memcpy(&snr, &bits, sizeof snr);
    return snr;
}

// Returns the entropy in bits of the level sent on I or Q, given what is received, for noise of
// deviation 1. It integrates by the trapezoid rule, which converges very fast under a Gaussian
// weight.
static double arm_shortfall(int levels, double spacing) {
    enum { REACH = 21 };
    const double step = 1.0 / 3, negligible_exponent = -45;
    double sum = 0, weights = 0;
    for (int i = -REACH; i <= REACH; i++) {
        const double noise = step * i, weight = ws_exp(-noise * noise / 2);
        for (int sent = 0; 2 * sent < levels; sent++) { // the upper half mirrors these
            double rivals = 0;
            for (int rival = 0; rival < levels; rival++) {
                const double gap = spacing * (sent - rival), exponent = -gap * (gap / 2 + noise);
                rivals += rival != sent && exponent > negligible_exponent ? ws_exp(exponent) : 0;
            }
            sum += weight * ws_log1p(rivals);
            weights += weight;
        }
    }
    return sum / weights / M_LN2;
}

static void fill_curve(ws_rbir_t *curve, ws_modulation_t modulation) {
    const size_t bits = ws_bits_per_symbol(modulation), arms = WS_MIN(bits, 2);
    const int levels = 1 << bits / arms;
    const double energy = (double)arms * (levels * levels - 1) / 3;
    for (size_t step = 0; step <= STEPS; step++)
        curve->shortfalls[step] =
            (double)arms * arm_shortfall(levels, 2 * sqrt(2 * (double)snr_of_step(step) / energy));
    curve->bits = (double)bits;
}

const ws_rbir_t *ws_rbir_curve(ws_modulation_t modulation) {
    static ws_rbir_t curves[WS_1024QAM + 1];
    static ws_mutex_t mutex;
    ws_mutex_lock(&mutex);
    if (curves[modulation].bits == 0)
        fill_curve(&curves[modulation], modulation);
    ws_mutex_unlock(&mutex);
    return &curves[modulation];
}

static double shortfall_at(const ws_rbir_t *curve, float snr) {
    int32_t bits = 0;
    memcpy(&bits, &snr, sizeof bits);
    const int32_t position =
        WS_MIN(WS_MAX(bits - (FIRST_STEP << STEP_SHIFT), 0), (STEPS << STEP_SHIFT) - 1);
    const double *pair = curve->shortfalls + (position >> STEP_SHIFT);
    return pair[0] + (pair[1] - pair[0]) * (position % (1 << STEP_SHIFT)) / (1 << STEP_SHIFT);
}

double ws_rbir_bits(const ws_rbir_t *curve, float snr) {
    return curve->bits - shortfall_at(curve, snr);
}

static double snr_of_shortfall(const ws_rbir_t *curve, double shortfall) {
    const double sought = fmin(fmax(shortfall, LEAST_SHORTFALL), curve->shortfalls[0]);
    size_t low = 0, high = STEPS;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(curve->shortfalls[middle] >= sought ? &low : &high) = middle;
    }
    const double share =
        (curve->shortfalls[low] - sought) / (curve->shortfalls[low] - curve->shortfalls[high]);
    return snr_of_step(low) + share * (snr_of_step(high) - snr_of_step(low));
}

double ws_rbir_limit_db(const ws_rbir_t *curve, double code_rate) {
    return ws_to_db(snr_of_shortfall(curve, curve->bits * (1 - code_rate)));
}

float ws_rbir_db(const ws_rbir_t *curve, const float *sinr, size_t count, float alpha, float beta) {
    const float scale = 1 / beta;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += shortfall_at(curve, sinr[i] * scale);
    return (float)ws_to_db(alpha * snr_of_shortfall(curve, sum / (double)count));
}
