#include "waveform/models/cell/radio/prb_kernels.h"

#include "common/memory.h"
#include "common/simd/math.h"

enum { CACHE_LINE_PRBS = WS_CACHE_LINE_BYTES / sizeof(ws_power_code_t) };

WS_INLINE vf32 faded(const ws_faded_signal_t *signal, uint32_t prb) {
    return (vf32)(vu32_load_halves(signal->fading + prb) << WS_POWER_CODE_SHIFT) * signal->power;
}

// The band is scaled to the whole range of 32-bit integers, so that one comparison tells whether a
// PRB is in an allocation, even one that wraps.
static void interfere(const ws_faded_signal_t *signal, uint32_t step, uint32_t first_prb,
                      uint32_t count, float *restrict total) {
    const ws_faded_signal_t own = *signal;
    const int32_t end = (int32_t)(own.prbs * step + SIGN_BIT);
    vu32 phase = ((vu32)vi32_lane_numbers() + first_prb - own.first_prb) * step + SIGN_BIT;
    for (uint32_t at = 0; at < count; at += LANES32, phase += LANES32 * step)
        vf32_store(total + at, vf32_load(total + at) +
                                   (vf32)((vi32)faded(&own, first_prb + at) & ((vi32)phase < end)));
}

static void sinr_of(const ws_reception_t *reception, uint32_t first_prb, uint32_t count,
                    float *sinr) {
    // The links' rows of the fading table are far apart and rarely cached, so prefetch them all
    // first.
    for (size_t i = 0; i < reception->signal_count; i++)
        for (uint32_t at = 0; at < count + CACHE_LINE_PRBS - 1; at += CACHE_LINE_PRBS)
            __builtin_prefetch(reception->signals[i].fading + first_prb + WS_MIN(at, count));
    const vf32 floor = vf32_splat(reception->floor);
    for (uint32_t at = 0; at < count; at += LANES32)
        vf32_store(sinr + at, floor);
    const uint32_t step = UINT32_MAX / reception->band_prbs;
    for (size_t i = 1; i < reception->signal_count; i++)
        interfere(&reception->signals[i], step, first_prb, count, sinr);
    const ws_faded_signal_t wanted = reception->signals[0];
    for (uint32_t at = 0; at < count; at += LANES32)
        vf32_store(sinr + at, faded(&wanted, first_prb + at) / vf32_load(sinr + at));
}

WS_DEFINE_KERNELS(ws_prb_kernels) = {sinr_of};
