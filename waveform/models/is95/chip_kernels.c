#include "waveform/models/is95/chip_kernels.h"

#include "common/simd/simd.h"

enum {
    HALF_CHIPS = WS_IS95_FILTER_CHIPS / 2,
    GROUP = 4,      // vectors in flight, to cover the latency of an addition
    SUM_LANES = 16, // logical lanes of the despreader's sum
};

WS_INLINE vf32 cover(vf32 x, uint64_t code, size_t first_chip) {
    return vf32_flip_by_bits(x, (uint32_t)(code >> first_chip), 0);
}

static void spread(const float *amplitudes, const uint64_t *walsh, size_t channels,
                   const uint64_t pn[WS_ARMS], float *const chips[WS_ARMS]) {
    for (size_t first = 0; first < WS_IS95_SYMBOL_CHIPS; first += (size_t)GROUP * LANES32) {
        vf32 sums[GROUP] = {{0}};
        for (size_t channel = 0; channel < channels; channel++) {
            WS_UNROLL
            for (size_t v = 0; v < GROUP; v++)
                sums[v] +=
                    cover(vf32_splat(amplitudes[channel]), walsh[channel], first + v * LANES32);
        }
        WS_UNROLL
        for (size_t v = 0; v < GROUP; v++) {
            const size_t chip = first + v * LANES32;
            vf32_store(chips[WS_ARM_I] + chip, cover(sums[v], pn[WS_ARM_I], chip));
            vf32_store(chips[WS_ARM_Q] + chip, cover(sums[v], pn[WS_ARM_Q], chip));
        }
    }
}

WS_INLINE vf32 weighted_sum(const vf32 x[HALF_CHIPS], const float w[HALF_CHIPS]) {
    return ((x[0] * w[0] + x[1] * w[1]) + (x[2] * w[2] + x[3] * w[3])) +
           (x[4] * w[4] + x[5] * w[5]);
}

// The filter is symmetric, so the phases p and oversample - 1 - p are mirror images. They are the
// sum and the difference of one even and one odd filter of half the length.
static void shape(const float *chips, size_t count, const float *taps, size_t oversample,
                  float *samples, size_t phase_stride) {
    float even[WS_IS95_MAX_OVERSAMPLE][HALF_CHIPS], odd[WS_IS95_MAX_OVERSAMPLE][HALF_CHIPS];
    for (size_t phase = 0; 2 * phase < oversample; phase++)
        for (size_t k = 0; k < HALF_CHIPS; k++) {
            const float near = taps[k * oversample + phase];
            const float far = taps[(WS_IS95_FILTER_CHIPS - 1 - k) * oversample + phase];
            even[phase][k] = (near + far) * 0.5F;
            odd[phase][k] = (near - far) * 0.5F;
        }
    for (size_t n = 0; n < count; n += LANES32) {
        vf32 sums[HALF_CHIPS], differences[HALF_CHIPS];
        WS_UNROLL
        for (size_t k = 0; k < HALF_CHIPS; k++) {
            const vf32 near = vf32_load(chips + n - k);
            const vf32 far = vf32_load(chips + n - (WS_IS95_FILTER_CHIPS - 1 - k));
            sums[k] = near + far;
            differences[k] = near - far;
        }
        size_t phase = 0;
        for (; phase < oversample / 2; phase++) {
            const vf32 a = weighted_sum(sums, even[phase]);
            const vf32 b = weighted_sum(differences, odd[phase]);
            vf32_store(samples + phase * phase_stride + n, a + b);
            vf32_store(samples + (oversample - 1 - phase) * phase_stride + n, a - b);
        }
        if (oversample % 2)
            vf32_store(samples + phase * phase_stride + n, weighted_sum(sums, even[phase]));
    }
}

static void mix(const float *const in[WS_ARMS], const ptrdiff_t *offsets,
                const ws_is95_complex_t *gains, size_t paths, float *const out[WS_ARMS]) {
    for (size_t first = 0; first < WS_IS95_SYMBOL_CHIPS; first += (size_t)GROUP * LANES32) {
        vf32 real[GROUP] = {{0}}, imaginary[GROUP] = {{0}};
        for (size_t path = 0; path < paths; path++) {
            WS_UNROLL
            for (size_t v = 0; v < GROUP; v++) {
                const vf32 i = vf32_load(in[WS_ARM_I] + offsets[path] + first + v * LANES32);
                const vf32 q = vf32_load(in[WS_ARM_Q] + offsets[path] + first + v * LANES32);
                real[v] += i * gains[path].real - q * gains[path].imaginary;
                imaginary[v] += i * gains[path].imaginary + q * gains[path].real;
            }
        }
        WS_UNROLL
        for (size_t v = 0; v < GROUP; v++) {
            vf32_store(out[WS_ARM_I] + first + v * LANES32, real[v]);
            vf32_store(out[WS_ARM_Q] + first + v * LANES32, imaginary[v]);
        }
    }
}

static void match(const float *samples, const ptrdiff_t *offsets, const float *taps,
                  size_t tap_count, size_t count, float *chips) {
    for (size_t n = 0; n < count; n += (size_t)GROUP * LANES32) {
        vf32 sums[GROUP] = {{0}};
        for (size_t k = 0; k < tap_count / 2; k++) {
            const float *early = samples + n + offsets[k];
            const float *late = samples + n + offsets[tap_count - 1 - k];
            WS_UNROLL
            for (size_t v = 0; v < GROUP; v++)
                sums[v] +=
                    (vf32_load(early + v * LANES32) + vf32_load(late + v * LANES32)) * taps[k];
        }
        WS_UNROLL
        for (size_t v = 0; v < GROUP; v++)
            vf32_store(chips + n + v * LANES32, sums[v]);
    }
}

WS_INLINE float sum_lanes(const vf32 vectors[SUM_LANES / LANES32]) {
    typedef float four_floats_t __attribute__((vector_size(16)));
    four_floats_t quads[SUM_LANES / 4];
    memcpy(quads, vectors, sizeof quads);
    const four_floats_t sum = (quads[0] + quads[2]) + (quads[1] + quads[3]);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

static ws_is95_complex_t despread(const float *const chips[WS_ARMS], const uint64_t code[WS_ARMS]) {
    vf32 real[SUM_LANES / LANES32] = {{0}}, imaginary[SUM_LANES / LANES32] = {{0}};
    WS_UNROLL
    for (size_t chip = 0; chip < WS_IS95_SYMBOL_CHIPS; chip += LANES32) {
        const size_t v = chip % SUM_LANES / LANES32;
        const vf32 i = vf32_load(chips[WS_ARM_I] + chip), q = vf32_load(chips[WS_ARM_Q] + chip);
        real[v] += cover(i, code[WS_ARM_I], chip) + cover(q, code[WS_ARM_Q], chip);
        imaginary[v] += cover(q, code[WS_ARM_I], chip) - cover(i, code[WS_ARM_Q], chip);
    }
    return (ws_is95_complex_t){sum_lanes(real), sum_lanes(imaginary)};
}

WS_DEFINE_KERNELS(ws_chip_kernels) = {spread, shape, mix, match, despread};
