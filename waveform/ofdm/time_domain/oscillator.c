// Phase noise with the spectrum L0 / (1 + (f / fc)^2) has the variance pi L0 fc, and the
// correlation exp(-2 pi fc t). Its samples are a first-order autoregression.
#include "waveform/ofdm/time_domain/oscillator.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/mimo/plane_algebra.h"
#include "waveform/ofdm/time_domain/sample_kernels.h"

#include <math.h>
#include <stdlib.h>

struct ws_oscillator {
    size_t length;
    double offset_turns;    // for each sample
    double deviation_turns; // of the phase noise
    double decay;           // the exponent of its correlation over one sample
    bool has_started;
    size_t last_sample;
    double last_turns;
    float *turns;
    ws_planes_t phasors;
};

ws_oscillator_t *ws_oscillator_new(const ws_impairments_t *impairments, double sample_hz,
                                   size_t length) {
    ws_oscillator_t *oscillator = ws_alloc(1, sizeof *oscillator);
    const double corner_hz = impairments->phase_noise_corner_hz;
    oscillator->length = length;
    oscillator->offset_turns = impairments->frequency_offset_hz / sample_hz;
    if (impairments->has_phase_noise)
        oscillator->deviation_turns =
            sqrt(WS_PI * ws_from_db(impairments->phase_noise_dbc_hz) * corner_hz) / (2 * WS_PI);
    oscillator->decay = 2 * WS_PI * corner_hz / sample_hz;
    oscillator->turns = ws_alloc(length, sizeof(float));
    oscillator->phasors = ws_planes_new(1, length);
    return oscillator;
}

void ws_oscillator_destroy(ws_oscillator_t *oscillator) {
    if (!oscillator)
        return;
    free(oscillator->turns);
    ws_planes_free(oscillator->phasors);
    free(oscillator);
}

void ws_oscillator_restart(ws_oscillator_t *oscillator) {
    oscillator->has_started = false;
    oscillator->last_turns = 0;
}

static void draw_phase_noise(ws_oscillator_t *self, ws_stream_t *stream, size_t start) {
    const double over_gap =
        self->has_started ? ws_exp(-self->decay * (double)(start - self->last_sample)) : 0;
    const double kept = ws_exp(-self->decay), fresh = sqrt(1 - kept * kept);
    ws_stream_gaussian(stream, (float)self->deviation_turns, self->turns, self->length / WS_ROW);
    double turns = over_gap * self->last_turns + sqrt(1 - over_gap * over_gap) * self->turns[0];
    self->turns[0] = (float)turns;
    for (size_t i = 1; i < self->length; i++) {
        turns = kept * turns + fresh * self->turns[i];
        self->turns[i] = (float)turns;
    }
    self->has_started = true;
    self->last_sample = start + self->length - 1;
    self->last_turns = turns;
}

void ws_oscillator_mix(ws_oscillator_t *oscillator, ws_stream_t *stream, size_t start,
                       ws_planes_t samples, size_t count) {
    const bool has_noise = oscillator->deviation_turns > 0;
    const float first = (float)fmod(oscillator->offset_turns * (double)start, 1);
    const float step = (float)oscillator->offset_turns;
    float *turns = oscillator->turns;
    if (has_noise)
        draw_phase_noise(oscillator, stream, start);
    for (int32_t i = 0, length = (int32_t)oscillator->length; i < length; i++)
        turns[i] = (has_noise ? turns[i] : 0) + (first + step * (float)i);
    ws_sample_kernels()->phasors(turns, oscillator->length, oscillator->phasors);
    ws_plane_kernels()->divide_out(samples, count, oscillator->phasors, oscillator->length,
                                   samples);
}
