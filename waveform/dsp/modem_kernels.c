#include "waveform/dsp/modem_kernels.h"

#include "common/simd/sign_table.h"
#include "waveform/dsp/llr_simd.h"
#include "waveform/dsp/pam_simd.h"

enum { ROW_VECTORS = WS_BATCH / LANES32 };

static const float COS_22_5 = 0.923879533F, SIN_22_5 = 0.382683432F;

// As WITH_CONSTANT_BITS, and with 4096-QAM, which the kernels of OFDM have no use for.
#define WITH_ANY_ARM(function, pam, ...)                                                           \
    ((pam).bits == WS_MAX_ARM_BITS ? function(WS_MAX_ARM_BITS, pam, __VA_ARGS__)                   \
                                   : WITH_CONSTANT_BITS(function, pam, __VA_ARGS__))

// Maps the bits of one symbol of each frame.
WS_INLINE void map_row(size_t bit_count, ws_pam_t pam, const uint32_t *bits,
                       vf32 levels[ROW_VECTORS]) {
    WS_UNROLL
    for (size_t n = 1; n <= bit_count; n++) {
        const size_t bit = bit_count - n;
        const uint32_t word = bits[bit * pam.stride];
        const vf32 centre = vf32_splat(positive_levels(bit_count, bit) * pam.unit);
        WS_UNROLL
        for (unsigned v = 0; v < ROW_VECTORS; v++)
            levels[v] = vf32_flip_by_table(n == 1 ? centre : centre - levels[v], word, v * LANES32);
    }
}

WS_INLINE void map_levels(size_t bit_count, ws_pam_t pam, const uint32_t *bits, size_t rows,
                          float *samples) {
    for (size_t row = 0; row < rows; row++, bits += bit_count * pam.stride) {
        vf32 levels[ROW_VECTORS];
        map_row(bit_count, pam, bits, levels);
        WS_UNROLL
        for (size_t v = 0; v < ROW_VECTORS; v++)
            vf32_store(samples + row * WS_BATCH + v * LANES32, levels[v]);
    }
}

static void pam_map(ws_pam_t pam, const uint32_t *bits, size_t rows, float *samples) {
    WITH_ANY_ARM(map_levels, pam, bits, rows, samples);
}

WS_INLINE void decide_levels(size_t bit_count, ws_pam_t pam, const float *samples, size_t rows,
                             uint32_t *bits) {
    for (size_t row = 0; row < rows; row++, bits += bit_count * pam.stride) {
        vf32 folded[ROW_VECTORS];
        WS_UNROLL
        for (size_t v = 0; v < ROW_VECTORS; v++)
            folded[v] = vf32_load(samples + row * WS_BATCH + v * LANES32);
        WS_UNROLL
        for (size_t bit = 0; bit < bit_count; bit++) {
            uint32_t word = 0;
            WS_UNROLL
            for (size_t v = 0; v < ROW_VECTORS; v++) {
                word |= vu32_sign_bits((vu32)folded[v]) << v * LANES32;
                folded[v] = positive_levels(bit_count, bit) * pam.unit - vf32_abs(folded[v]);
            }
            bits[bit * pam.stride] = word;
        }
    }
}

static void pam_decide(ws_pam_t pam, const float *samples, size_t rows, uint32_t *bits) {
    WITH_ANY_ARM(decide_levels, pam, samples, rows, bits);
}

WS_INLINE vf32 weight_at(const float *gain, size_t at, float scale) {
    return gain ? vf32_load(gain + at) * scale : vf32_splat(scale);
}

// Demaps the LANES16 frames from `frame` on, whose samples are given in units.
WS_INLINE void demap_pair(size_t bit_count, ws_pam_t pam, vf32 low, vf32 high, vf32 low_weight,
                          vf32 high_weight, size_t frame, ws_llr_row_t *llrs) {
    WS_UNROLL
    for (size_t bit = 0; bit < bit_count; bit++) {
        const float levels = positive_levels(bit_count, bit);
        store_llrs(&llrs[bit * pam.stride], frame, sign_bit_distance(low, levels) * low_weight,
                   sign_bit_distance(high, levels) * high_weight);
        low = levels - vf32_abs(low);
        high = levels - vf32_abs(high);
    }
}

WS_INLINE void demap_levels(size_t bit_count, ws_pam_t pam, const float *samples, const float *gain,
                            size_t rows, float steps, ws_llr_row_t *llrs) {
    const float per_unit = 1 / pam.unit, scale = scale_of(pam, steps);
    for (size_t row = 0; row < rows; row++, llrs += bit_count * pam.stride)
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
            const size_t at = row * WS_BATCH + frame;
            demap_pair(bit_count, pam, vf32_load(samples + at) * per_unit,
                       vf32_load(samples + at + LANES32) * per_unit, weight_at(gain, at, scale),
                       weight_at(gain, at + LANES32, scale), frame, llrs);
        }
}

static void pam_demap(ws_pam_t pam, const float *samples, const float *gain, size_t rows,
                      float steps, ws_llr_row_t *llrs) {
    WITH_ANY_ARM(demap_levels, pam, samples, gain, rows, steps, llrs);
}

WS_INLINE void send_levels(size_t bit_count, ws_pam_t pam, const uint32_t *bits, const float *noise,
                           size_t rows, float steps, ws_llr_row_t *llrs) {
    const float per_unit = 1 / pam.unit;
    const vf32 weight = vf32_splat(scale_of(pam, steps));
    for (size_t row = 0; row < rows; row++) {
        const size_t first_bit = row * bit_count * pam.stride;
        vf32 samples[ROW_VECTORS];
        map_row(bit_count, pam, bits + first_bit, samples);
        WS_UNROLL
        for (size_t v = 0; v < ROW_VECTORS; v++)
            samples[v] = (samples[v] + vf32_load(noise + row * WS_BATCH + v * LANES32)) * per_unit;
        WS_UNROLL
        for (size_t v = 0; v < ROW_VECTORS; v += 2)
            demap_pair(bit_count, pam, samples[v], samples[v + 1], weight, weight, v * LANES32,
                       llrs + first_bit);
    }
}

static void pam_send(ws_pam_t pam, const uint32_t *bits, const float *noise, size_t rows,
                     float steps, ws_llr_row_t *llrs) {
    const ws_pam_t bpsk = {.bits = 1, .stride = 1, .unit = 1}; // as a constant it saves a product
    if (pam.bits == bpsk.bits && pam.stride == bpsk.stride && pam.unit == bpsk.unit)
        send_levels(1, bpsk, bits, noise, rows, steps, llrs);
    else
        WITH_ANY_ARM(send_levels, pam, bits, noise, rows, steps, llrs);
}

static void psk8_map(const uint32_t *bits, ws_symbols_t *symbols) {
    const vf32 large = vf32_splat(COS_22_5), small = vf32_splat(SIN_22_5);
    for (size_t row = 0; row < symbols->rows; row++, bits += 3) {
        WS_UNROLL
        for (unsigned frame = 0; frame < WS_BATCH; frame += LANES32) {
            const size_t at = row * WS_BATCH + frame;
            const vu32 is_steep = (vu32)vf32_flip_by_bits(large, bits[2], frame);
            vf32_store(symbols->i + at,
                       vf32_flip_by_bits(vf32_select(is_steep, small, large), bits[0], frame));
            vf32_store(symbols->q + at,
                       vf32_flip_by_bits(vf32_select(is_steep, large, small), bits[1], frame));
        }
    }
}

static void psk8_decide(const ws_symbols_t *symbols, uint32_t *bits) {
    for (size_t row = 0; row < symbols->rows; row++, bits += 3) {
        uint32_t words[3] = {0};
        WS_UNROLL
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES32) {
            const vf32 i = vf32_load(symbols->i + row * WS_BATCH + frame);
            const vf32 q = vf32_load(symbols->q + row * WS_BATCH + frame);
            words[0] |= vu32_sign_bits((vu32)i) << frame;
            words[1] |= vu32_sign_bits((vu32)q) << frame;
            words[2] |= vu32_sign_bits((vu32)(vf32_abs(i) - vf32_abs(q))) << frame;
        }
        memcpy(bits, words, sizeof words);
    }
}

// All points have the same energy, so squared distances differ by twice the correlations.
WS_INLINE void psk8_distances(const ws_symbols_t *symbols, size_t at, vf32 weight, vf32 soft[3]) {
    const vf32 i = vf32_load(symbols->i + at), q = vf32_load(symbols->q + at);
    const vf32 i_cos = vf32_abs(i) * COS_22_5, i_sin = vf32_abs(i) * SIN_22_5;
    const vf32 q_cos = vf32_abs(q) * COS_22_5, q_sin = vf32_abs(q) * SIN_22_5;
    const vf32 flat = i_cos + q_sin, steep = i_sin + q_cos, best = vf32_max(flat, steep);
    soft[0] = vf32_flip(best - (q_cos - i_sin), (vu32)i) * weight;
    soft[1] = vf32_flip(best - (i_cos - q_sin), (vu32)q) * weight;
    soft[2] = (flat - steep) * weight;
}

static void psk8_demap(const ws_symbols_t *symbols, const float *gain, float steps,
                       ws_llr_row_t *llrs) {
    for (size_t row = 0; row < symbols->rows; row++, llrs += 3)
        for (size_t frame = 0; frame < WS_BATCH; frame += LANES16) {
            const size_t at = row * WS_BATCH + frame;
            vf32 low[3], high[3];
            psk8_distances(symbols, at, weight_at(gain, at, 2 * steps), low);
            psk8_distances(symbols, at + LANES32, weight_at(gain, at + LANES32, 2 * steps), high);
            WS_UNROLL
            for (size_t bit = 0; bit < 3; bit++)
                store_llrs(&llrs[bit], frame, low[bit], high[bit]);
        }
}

WS_DEFINE_KERNELS(ws_modem_kernels) = {pam_map,  pam_decide,  pam_demap, pam_send,
                                       psk8_map, psk8_decide, psk8_demap};
