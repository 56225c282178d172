#include "waveform/l2s/log_sgn_kernels.h"

#include "common/simd/math.h"

#include <math.h>

#define EITHER(is_second, value)                                                                   \
    vf32_where(is_second, vf32_splat((value)[1]), vf32_splat((value)[0]))

// Of the algorithm's two Gaussians, U + V and U - V = |U1 - U2| are independent, so they are drawn
// directly.
static void shape_db(const ws_log_sgn_mixture_t *mixture, const ws_log_sgn_sources_t *sources,
                     float *values_db) {
    float locations_db[2], scales_db[2], slants[2], slant_deviations[2];
    for (size_t i = 0; i < 2; i++) {
        locations_db[i] = (float)(WS_DB_PER_LN * mixture->parts[i].mu);
        scales_db[i] = (float)(WS_DB_PER_LN * mixture->parts[i].sigma);
        slants[i] = (float)mixture->parts[i].lambda1;
        slant_deviations[i] = (float)sqrt(mixture->parts[i].lambda2);
    }
    const int32_t second_words = (int32_t)(mixture->second_share * 0x1p30);
    for (size_t at = 0; at < WS_LOG_SGN_TILE; at += LANES32) {
        const vi32 is_second = (vi32)(vu32_load(sources->words + at) >> 2) < second_words;
        const vf32 slant = EITHER(is_second, slants) + EITHER(is_second, slant_deviations) *
                                                           vf32_load(sources->gaussians[0] + at);
        const vf32 standard = (vf32_load(sources->gaussians[1] + at) +
                               slant * vf32_abs(vf32_load(sources->gaussians[2] + at))) /
                              vf32_sqrt(1.0F + slant * slant);
        vf32_store(values_db + at,
                   EITHER(is_second, locations_db) + EITHER(is_second, scales_db) * standard);
    }
}

static void add_linear(const float *values_db, float *sums) {
    const vf32 ceiling_db = vf32_splat(300); // keeps the sums finite
    for (size_t at = 0; at < WS_LOG_SGN_TILE; at += LANES32)
        vf32_store(sums + at, vf32_load(sums + at) +
                                  vf32_from_db(vf32_min(vf32_load(values_db + at), ceiling_db)));
}

static void interfere(float *snrs_db, const float *inr_sums, float theta) {
    for (size_t at = 0; at < WS_LOG_SGN_TILE; at += LANES32)
        vf32_store(snrs_db + at, vf32_load(snrs_db + at) -
                                     10 * vf32_log10(1.0F + theta * vf32_load(inr_sums + at)));
}

WS_DEFINE_KERNELS(ws_log_sgn_kernels) = {shape_db, add_linear, interfere};
