#include "common/simd/math.h"
#include "waveform/l2s/eesm.h"

enum { VECTORS = WS_EESM_PADDING / LANES32 };

WS_INLINE vi32 is_held(uint32_t at, uint32_t count) {
    return vi32_lane_numbers() < (int32_t)count - (int32_t)at;
}

static float least_of(const float *sinr, uint32_t count) {
    vf32 lanes = vf32_splat(sinr[0]);
    for (uint32_t at = 0; at < count; at += LANES32)
        lanes = vf32_min(lanes, vf32_where(is_held(at, count), vf32_load(sinr + at), lanes));
    return vf32_least_lane(lanes);
}

// As vf32_exp2, but only to a part in 10,000. That moves an effective SINR by under 0.01 dB, unless
// it is less than a thousandth of beta.
WS_INLINE vf32 rough_exp2(vf32 x) {
    x = vf32_max(x, vf32_splat(-60));
    const vf32 shifted = x + 0x1.8p23F, f = x - (shifted - 0x1.8p23F);
    const vf32 power = 1 + f * (0.69328293F + f * (0.24221096F + f * 0.05500893F));
    return (vf32)((vu32)power + ((vu32)shifted << 23));
}

static float mean_exp(const float *sinr, uint32_t count, float shift, float beta) {
    const float scale = 1.44269504F / beta;
    vf32 sums[VECTORS] = {{0}};
    uint32_t at = 0;
    while (at + WS_EESM_PADDING <= count) {
        WS_UNROLL
        for (size_t i = 0; i < VECTORS; i++, at += LANES32)
            sums[i] += rough_exp2((shift - vf32_load(sinr + at)) * scale);
    }
    WS_UNROLL
    for (size_t i = 0; i < VECTORS; i++, at += LANES32)
        sums[i] +=
            (vf32)((vi32)rough_exp2((shift - vf32_load(sinr + at)) * scale) & is_held(at, count));
    float lanes[WS_EESM_PADDING];
    memcpy(lanes, sums, sizeof lanes);
    WS_UNROLL
    for (size_t half = WS_EESM_PADDING / 2; half > 0; half /= 2)
        for (size_t lane = 0; lane < half; lane++)
            lanes[lane] += lanes[lane + half];
    return lanes[0] / (float)count;
}

WS_DEFINE_KERNELS(ws_eesm_kernels) = {least_of, mean_exp};
