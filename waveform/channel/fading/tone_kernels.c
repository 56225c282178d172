#include "waveform/channel/fading/phasor_simd.h"
#include "waveform/channel/fading/tones.h"

typedef double doubles_t __attribute__((vector_size(2 * WS_SIMD_BYTES)));

// A phase reaches millions of turns, so the whole ones are dropped in double precision.
WS_INLINE vf32 fraction_of_turn(vf32 shift, double cycles) {
    const doubles_t turns = __builtin_convertvector(shift, doubles_t) * cycles;
    return __builtin_convertvector(turns - ((turns + 0x1.8p52) - 0x1.8p52), vf32);
}

static void add_up(const ws_tone_group_t *group, double cycles, size_t stride, float *re,
                   float *im) {
    const size_t tones = group->tones;
    for (size_t at = 0; at < group->paths; at += LANES32) {
        vc32 phasors[WS_MAX_TONES];
        for (size_t tone = 0; tone < tones; tone++)
            phasors[tone].re = fraction_of_turn(vf32_load(group->shifts[tone].lanes + at), cycles);
        for (size_t tone = 0; tone < tones; tone++)
            phasors[tone] = vc32_phasor(phasors[tone].re);
        const ws_path_gains_t *amplitude = group->amplitudes;
        for (size_t pair = 0; pair < group->pairs; pair++) {
            vc32 sum = {0};
            for (size_t tone = 0; tone < tones; tone++, amplitude++) {
                const vc32 a = {vf32_load(amplitude->re + at), vf32_load(amplitude->im + at)};
                sum = vc32_add(sum, vc32_times(a, phasors[tone]));
            }
            vf32_store(re + pair * stride + at, sum.re);
            vf32_store(im + pair * stride + at, sum.im);
        }
    }
}

static void spread_shifts(ws_tone_group_t *group, const uint32_t *words) {
    const float share_turns = 0.5F / (float)group->tones;
    for (size_t tone = 0; tone < group->tones; tone++)
        for (size_t at = 0; at < group->paths; at += LANES32) {
            const vf32 shares = vf32_uniform(words + tone * WS_PATH_LANES + at) + (float)tone;
            vf32_store(group->shifts[tone].lanes + at,
                       vf32_sin_half_turn(0.25F - shares * share_turns));
        }
}

static void scale(ws_tone_group_t *group, const ws_path_reals_t *factors) {
    ws_path_gains_t *end = group->amplitudes + group->pairs * group->tones;
    for (size_t at = 0; at < group->paths; at += LANES32) {
        const vf32 factor = vf32_load(factors->lanes + at);
        for (ws_path_gains_t *amplitude = group->amplitudes; amplitude < end; amplitude++) {
            vf32_store(amplitude->re + at, vf32_load(amplitude->re + at) * factor);
            vf32_store(amplitude->im + at, vf32_load(amplitude->im + at) * factor);
        }
    }
}

// The last row comes first, so that each row still finds the old values of those before it.
static void mix(const float *matrix, size_t size, ws_path_gains_t *runs, size_t length) {
    for (size_t i = 0; i < length; i++)
        for (size_t at = 0; at < WS_PATH_LANES; at += LANES32)
            for (size_t row = size; row-- > 0;) {
                vf32 re = {0}, im = {0};
                for (size_t column = 0; column <= row; column++) {
                    const ws_path_gains_t *from = &runs[column * length + i];
                    re += vf32_load(from->re + at) * matrix[row * size + column];
                    im += vf32_load(from->im + at) * matrix[row * size + column];
                }
                vf32_store(runs[row * length + i].re + at, re);
                vf32_store(runs[row * length + i].im + at, im);
            }
}

WS_DEFINE_KERNELS(ws_tone_kernels) = {add_up, spread_shifts, scale, mix};
