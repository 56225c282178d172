#include "waveform/ofdm/time_domain/sample_kernels.h"

#include "common/simd/math.h"
#include "waveform/mimo/planes_simd.h"

// The vectors that share each gain, as far as their sums fit in the registers.
enum { WIDTH = LANES32 == 16 ? 4 : 2 };

static void filter(const ws_filter_tap_t *taps, size_t count, ws_planes_t input, size_t length,
                   ws_planes_t output) {
    const float step = 1 / (float)length;
    for (size_t first = 0; first < length; first += (size_t)WIDTH * LANES32) {
        vc32 middles[WIDTH] = {0}, slopes[WIDTH] = {0};
        for (const ws_filter_tap_t *tap = taps; tap < taps + count; tap++) {
            const ws_planes_t from = {input.re + tap->offset, input.im + tap->offset, 0};
            WS_UNROLL
            for (size_t v = 0; v < WIDTH; v++) {
                const vc32 x = plane_load(from, 0, first + v * LANES32);
                middles[v] = vc32_add(middles[v], vc32_times(x, vc32_splat(tap->middle)));
                slopes[v] = vc32_add(slopes[v], vc32_times(x, vc32_splat(tap->slope)));
            }
        }
        WS_UNROLL
        for (size_t v = 0; v < WIDTH; v++) {
            const size_t at = first + v * LANES32;
            const vf32 time = vf32_of_integers(vi32_lane_numbers() + (int32_t)at) * step - 0.5F;
            plane_store(output, 0, at, vc32_add(middles[v], vc32_scale(slopes[v], time)));
        }
    }
}

static void amplify(ws_planes_t samples, size_t length, float saturation, float smoothness) {
    const float scale = 1 / saturation, exponent = -0.5F / smoothness;
    FOR_VALUES (at, length) {
        const vc32 x = plane_load(samples, 0, at);
        const vf32 drive = vf32_log2(vc32_power(x) * scale + TINY) * smoothness;
        // log2(1 + 2^drive), in a form that cannot overflow.
        const vf32 sum = vf32_max(drive, (vf32){0}) + vf32_log2(1 + vf32_exp2(-vf32_abs(drive)));
        plane_store(samples, 0, at, vc32_scale(x, vf32_exp2(sum * exponent)));
    }
}

static void phasors(const float *turns, size_t length, ws_planes_t to) {
    FOR_VALUES (at, length) {
        const vf32 angle = vf32_load(turns + at);
        plane_store(to, 0, at, (vc32){vf32_sin_turns(angle + 0.25F), vf32_sin_turns(-angle)});
    }
}

WS_DEFINE_KERNELS(ws_sample_kernels) = {filter, amplify, phasors};
