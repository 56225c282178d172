#include "waveform/models/cell/radio/prb_kernels.h"

#include "common/memory.h"
#include "common/simd/math.h"

enum { VECTORS = WS_PRB_PADDING / LANES32 }; // whose sums stay in registers

WS_INLINE vf32 faded(const ws_faded_signal_t *signal, uint32_t prb) {
    const vu32 codes = vu32_load_bytes(signal->fading + prb);
    return (vf32)((codes << WS_GAIN_CODE_SHIFT) + WS_GAIN_CODE_ZERO_BITS) * signal->power;
}

// Adds a signal on the PRBs from `from` to just before `to`. `total` starts at `first_prb`.
WS_INLINE void interfere(const ws_faded_signal_t *signal, uint32_t from, uint32_t to,
                         uint32_t first_prb, float *restrict total) {
    if (from >= to)
        return;
    // Whole vectors of `total` are read as they were stored, which is much faster.
    uint32_t prb = from - (from - first_prb) % LANES32;
    vi32 prbs = vi32_lane_numbers() + (int32_t)prb;
    for (total += prb - first_prb; prb < to; prb += LANES32, prbs += LANES32, total += LANES32) {
        const vi32 is_sent = (prbs >= (int32_t)from) & (prbs < (int32_t)to);
        vf32_store(total, vf32_load(total) + (vf32)((vi32)faded(signal, prb) & is_sent));
    }
}

static void sinr_of(const ws_reception_t *reception, uint32_t first_prb, uint32_t count,
                    float *restrict sinr) {
    const ws_faded_signal_t *full = reception->signals + 1, *partial = full + reception->full_count,
                            *end = reception->signals + reception->signal_count;
    const uint32_t end_prb = first_prb + count, band_prbs = reception->band_prbs;
    for (uint32_t at = 0; at < count; at += WS_PRB_PADDING) {
        vf32 sums[VECTORS];
        WS_UNROLL
        for (size_t i = 0; i < VECTORS; i++)
            sums[i] = vf32_splat(reception->floor);
        for (const ws_faded_signal_t *signal = full; signal < partial; signal++) {
            WS_UNROLL
            for (uint32_t i = 0; i < VECTORS; i++)
                sums[i] += faded(signal, first_prb + at + i * LANES32);
        }
        WS_UNROLL
        for (size_t i = 0; i < VECTORS; i++)
            vf32_store(sinr + at + i * LANES32, sums[i]);
    }
    for (const ws_faded_signal_t *signal = partial; signal < end; signal++) {
        const uint32_t beyond = signal->first_prb + signal->prbs;
        interfere(signal, WS_MAX(first_prb, signal->first_prb), WS_MIN(end_prb, beyond), first_prb,
                  sinr);
        if (beyond > band_prbs)
            interfere(signal, first_prb, WS_MIN(end_prb, beyond - band_prbs), first_prb, sinr);
    }
    for (uint32_t at = 0; at < count; at += LANES32)
        vf32_store(sinr + at, faded(reception->signals, first_prb + at) / vf32_load(sinr + at));
}

static uint32_t at_least(const float *limits, float value) {
    uint32_t bits = 0;
    for (uint32_t at = 0; at < WS_CQI_LANES; at += LANES32)
        bits |= vu32_sign_bits((vu32)(vf32_load(limits + at) >= value)) << at;
    return bits;
}

WS_DEFINE_KERNELS(ws_prb_kernels) = {sinr_of, at_least};
