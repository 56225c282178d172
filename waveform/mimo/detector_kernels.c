#include "waveform/mimo/detector.h"

#include "common/simd/math.h"
#include "common/simd/rounding.h"
#include "common/simd/signed_bytes.h"
#include "waveform/dsp/pam_simd.h"
#include "waveform/mimo/planes_simd.h"

enum { STEPS_PER_UNIT = 8, MAX_LEVELS = 32 };

// The lower triangle of H^H H, and H^H y, both over the noise power.
typedef struct {
    vc32 gram[WS_MAX_LAYERS][WS_MAX_LAYERS], matched[WS_MAX_LAYERS];
} normal_equations_t;

WS_INLINE normal_equations_t match(size_t layers, const ws_detection_t *detection, bool receives,
                                   size_t at) {
    normal_equations_t sums = {0};
    for (size_t row = 0; row < detection->shape.rows; row++) {
        vc32 gains[WS_MAX_LAYERS];
        WS_UNROLL
        for (size_t i = 0; i < layers; i++) {
            gains[i] = plane_load(detection->channel, i * detection->shape.rows + row, at);
            sums.gram[i][i].re += vc32_power(gains[i]);
            WS_UNROLL
            for (size_t j = 0; j < i; j++)
                sums.gram[i][j] =
                    vc32_add(sums.gram[i][j], vc32_times_conjugate(gains[j], gains[i]));
            if (receives)
                sums.matched[i] = vc32_add(
                    sums.matched[i],
                    vc32_times_conjugate(plane_load(detection->received, row, at), gains[i]));
        }
    }
    const vf32 weight = vf32_splat(1 / detection->noise_power);
    WS_UNROLL
    for (size_t i = 0; i < layers; i++) {
        sums.matched[i] = vc32_scale(sums.matched[i], weight);
        WS_UNROLL
        for (size_t j = 0; j <= i; j++)
            sums.gram[i][j] = vc32_scale(sums.gram[i][j], weight);
    }
    return sums;
}

// Inverts I + gram in place by sweeping its pivots, which are all at least 1. That leaves the mean
// squared errors on the diagonal, negated, and the MMSE estimates in `matched`.
WS_INLINE void solve(size_t layers, normal_equations_t *system) {
    WS_UNROLL
    for (size_t k = 0; k < layers; k++) {
        const vf32 inverse = 1 / (1 + vf32_max(system->gram[k][k].re, (vf32){0}));
        vc32 column[WS_MAX_LAYERS], scaled[WS_MAX_LAYERS];
        WS_UNROLL
        for (size_t i = 0; i < layers; i++) {
            column[i] =
                i >= k ? system->gram[i][k] : (vc32){system->gram[k][i].re, -system->gram[k][i].im};
            scaled[i] = vc32_scale(column[i], inverse);
        }
        WS_UNROLL
        for (size_t i = 0; i < layers; i++) {
            if (i == k)
                continue;
            system->matched[i] =
                vc32_subtract(system->matched[i], vc32_times(scaled[i], system->matched[k]));
            WS_UNROLL
            for (size_t j = 0; j <= i; j++)
                if (j != k)
                    system->gram[i][j] = vc32_subtract(system->gram[i][j],
                                                       vc32_times_conjugate(scaled[i], column[j]));
            if (i > k)
                system->gram[i][k] = scaled[i];
            else
                system->gram[k][i] = (vc32){scaled[i].re, -scaled[i].im};
        }
        system->matched[k] = vc32_scale(system->matched[k], inverse);
        system->gram[k][k].re = -inverse;
    }
}

WS_INLINE vf32 error_of(const normal_equations_t *solved, size_t layer) {
    return vf32_min(vf32_max(-solved->gram[layer][layer].re, vf32_splat(1e-9F)),
                    vf32_splat(1 - 1e-6F));
}

WS_INLINE void equalise_layers(size_t layers, ws_detection_t detection, ws_planes_t symbols,
                               ws_planes_t sinr) {
    FOR_VALUES (at, detection.shape.length) {
        normal_equations_t system = match(layers, &detection, true, at);
        solve(layers, &system);
        WS_UNROLL
        for (size_t i = 0; i < layers; i++) {
            const vf32 error = error_of(&system, i), gain = 1 - error;
            plane_store(symbols, i, at, vc32_scale(system.matched[i], 1 / gain));
            vf32_store(sinr.re + i * sinr.stride + at, gain / (error + gain * detection.evm_power));
        }
    }
}

static void equalise(const ws_detection_t *detection, ws_planes_t symbols, ws_planes_t sinr) {
    WITH_CONSTANT_LAYERS(equalise_layers, detection->shape.columns, *detection, symbols, sinr);
}

WS_INLINE void capacity_of_layers(size_t layers, ws_detection_t detection, float *bits) {
    FOR_VALUES (at, detection.shape.length) {
        normal_equations_t system = match(layers, &detection, false, at);
        solve(layers, &system);
        vf32 product = error_of(&system, 0);
        WS_UNROLL
        for (size_t i = 1; i < layers; i++)
            product *= error_of(&system, i);
        vf32_store(bits + at, -vf32_log2(product));
    }
}

static void capacity(const ws_detection_t *detection, float *bits) {
    WITH_CONSTANT_LAYERS(capacity_of_layers, detection->shape.columns, *detection, bits);
}

// Rounds and clips two vectors of soft bits, and stores LANES32 of each.
WS_INLINE void store_soft_bits(vf32 first, vf32 second, int8_t *first_to, int8_t *second_to) {
    const vi8 bytes = vi8_narrow(vi16_round(first, second, INT8_MAX), (vi16){0});
    memcpy(first_to, &bytes, LANES32);
    memcpy(second_to, (const int8_t *)&bytes + LANES32, LANES32);
}

WS_INLINE void demap_arms(size_t bit_count, ws_pam_t pam, ws_planes_t symbols, const float *sinr,
                          size_t length, int8_t *row, size_t bit_bytes) {
    const float per_unit = 1 / pam.unit, scale = scale_of(pam, STEPS_PER_UNIT);
    FOR_VALUES (at, length) {
        vc32 x = vc32_scale(plane_load(symbols, 0, at), vf32_splat(per_unit));
        const vf32 weight = vf32_load(sinr + at) * scale;
        WS_UNROLL
        for (size_t bit = 0; bit < bit_count; bit++) {
            const float levels = positive_levels(bit_count, bit);
            store_soft_bits(sign_bit_distance(x.re, levels) * weight,
                            sign_bit_distance(x.im, levels) * weight,
                            row + 2 * bit * bit_bytes + at, row + (2 * bit + 1) * bit_bytes + at);
            x = (vc32){levels - vf32_abs(x.re), levels - vf32_abs(x.im)};
        }
    }
}

static void demap(ws_pam_t pam, ws_planes_t symbols, ws_planes_t sinr, size_t layers, size_t length,
                  ws_soft_rows_t soft) {
    for (size_t i = 0; i < layers; i++)
        WITH_CONSTANT_BITS(demap_arms, pam, ws_planes_from(symbols, i), sinr.re + i * sinr.stride,
                           length, soft.rows + i * soft.row_bytes, layers * soft.row_bytes);
}

// The part of the squared distance that one arm of a layer adds, at the best of its levels.
WS_INLINE vf32 best_distance(vf32 matched, vf32 power, vf32 half_inverse, float top) {
    const vf32 index = vf32_min(vf32_abs(matched) * half_inverse, vf32_splat(top / 2));
    const vf32 level = 2 * vf32_of_integers(__builtin_convertvector(index, vi32)) + 1;
    return level * (level * power - 2 * vf32_abs(matched));
}

// Finds the least distance with each level on the I and on the Q of one layer. Once its symbol is
// fixed, the other layer's best symbol follows by rounding. All is in units of the levels.
WS_INLINE void search_layer(size_t levels, const normal_equations_t *system, size_t own,
                            vf32 least[2][MAX_LEVELS]) {
    const vc32 below = system->gram[1][0], cross = {below.re, own == 0 ? below.im : -below.im};
    const vc32 matched = system->matched[own];
    const vf32 power = system->gram[own][own].re, other_power = system->gram[!own][!own].re;
    const vf32 half_inverse = 0.5F / (other_power + 1e-12F);
    const float top = (float)(levels - 1);
    for (size_t i = 0; i < levels; i++)
        least[0][i] = least[1][i] = vf32_splat(1e30F);
    for (size_t i = 0; i < levels; i++) {
        const float re = 2 * (float)i - top;
        const vf32 re_distance = re * (re * power - 2 * matched.re);
        const vc32 rest = vc32_subtract(system->matched[!own], vc32_scale(cross, vf32_splat(re)));
        for (size_t q = 0; q < levels; q++) {
            const float im = 2 * (float)q - top;
            const vf32 distance =
                (re_distance + im * (im * power - 2 * matched.im)) +
                (best_distance(rest.re + im * cross.im, other_power, half_inverse, top) +
                 best_distance(rest.im - im * cross.re, other_power, half_inverse, top));
            least[0][i] = vf32_min(least[0][i], distance);
            least[1][q] = vf32_min(least[1][q], distance);
        }
    }
}

// Counted from the top, the levels' labels are the Gray code, with all but the sign inverted.
WS_INLINE vf32 soft_bit(size_t bit_count, size_t bit, const vf32 least[MAX_LEVELS]) {
    vf32 by_value[2] = {vf32_splat(1e30F), vf32_splat(1e30F)};
    for (size_t levels = (size_t)1 << bit_count, i = 0; i < levels; i++) {
        const size_t value = ((i ^ i >> 1) >> (bit_count - 1 - bit) & 1) ^ (bit > 0);
        by_value[value] = vf32_min(by_value[value], least[levels - 1 - i]);
    }
    return (by_value[1] - by_value[0]) * (float)STEPS_PER_UNIT;
}

static void search(const ws_detection_t *detection, ws_pam_t pam, ws_soft_rows_t soft) {
    const vf32 unit = vf32_splat(pam.unit);
    FOR_VALUES (at, detection->shape.length) {
        normal_equations_t system = match(2, detection, true, at);
        for (size_t i = 0; i < 2; i++) {
            system.matched[i] = vc32_scale(system.matched[i], unit);
            for (size_t j = 0; j <= i; j++)
                system.gram[i][j] = vc32_scale(system.gram[i][j], unit * unit);
        }
        for (size_t layer = 0; layer < 2; layer++) {
            vf32 least[2][MAX_LEVELS];
            search_layer((size_t)1 << pam.bits, &system, layer, least);
            for (size_t bit = 0; bit < pam.bits; bit++) {
                int8_t *row = soft.rows + (4 * bit + layer) * soft.row_bytes + at;
                store_soft_bits(soft_bit(pam.bits, bit, least[0]),
                                soft_bit(pam.bits, bit, least[1]), row, row + 2 * soft.row_bytes);
            }
        }
    }
}

WS_DEFINE_KERNELS(ws_detector_kernels) = {equalise, demap, search, capacity};
