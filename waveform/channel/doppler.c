// A sum of tones with Gaussian amplitudes is exactly Gaussian. With the tones at the Chebyshev
// nodes, its correlation is the Gauss-Chebyshev rule for J0, which is exact to rounding once the
// tones outnumber half of J0's largest argument by a few.
#include "waveform/channel/doppler.h"

#include "common/exact_math.h"
#include "common/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SPARE_TONES = 10 };

struct ws_doppler {
    size_t steps, tones, tone_rows;
    float *cosines, *sines; // [tone][step]
    float *amplitudes;      // the real parts, then the imaginary ones
};

ws_doppler_t *ws_doppler_new(double cycles_per_step, size_t steps) {
    ws_doppler_t *doppler = ws_alloc(1, sizeof *doppler);
    const size_t tones = (size_t)(WS_PI * cycles_per_step * (double)steps) + SPARE_TONES;
    doppler->steps = steps;
    doppler->tones = tones;
    doppler->tone_rows = WS_DIVIDE_UP(tones, WS_ROW);
    doppler->cosines = ws_alloc(tones * steps, sizeof(float));
    doppler->sines = ws_alloc(tones * steps, sizeof(float));
    doppler->amplitudes = ws_alloc(2 * doppler->tone_rows * WS_ROW, sizeof(float));
    for (size_t tone = 0; tone < tones; tone++) {
        const double cycles = cycles_per_step * ws_cos_pi(((double)tone + 0.5) / (double)tones);
        for (size_t step = 0; step < steps; step++) {
            doppler->cosines[tone * steps + step] = (float)ws_cos_pi(2 * cycles * (double)step);
            doppler->sines[tone * steps + step] = (float)ws_sin_pi(2 * cycles * (double)step);
        }
    }
    return doppler;
}

void ws_doppler_destroy(ws_doppler_t *doppler) {
    if (!doppler)
        return;
    free(doppler->cosines);
    free(doppler->sines);
    free(doppler->amplitudes);
    free(doppler);
}

void ws_doppler_draw(ws_doppler_t *doppler, ws_stream_t *stream, double power, float *restrict real,
                     float *restrict imaginary) {
    const size_t steps = doppler->steps;
    float *a = doppler->amplitudes, *b = a + doppler->tone_rows * WS_ROW;
    ws_stream_complex_gaussian(stream, (float)sqrt(power / 2 / (double)doppler->tones), a, b,
                               doppler->tone_rows);
    memset(real, 0, steps * sizeof(float));
    memset(imaginary, 0, steps * sizeof(float));
    for (size_t tone = 0; tone < doppler->tones; tone++) {
        const float *c = doppler->cosines + tone * steps, *s = doppler->sines + tone * steps;
        for (size_t step = 0; step < steps; step++) {
            real[step] += a[tone] * c[step] - b[tone] * s[step];
            imaginary[step] += a[tone] * s[step] + b[tone] * c[step];
        }
    }
}
