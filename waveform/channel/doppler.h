// Rayleigh fading with Clarke's spectrum: a Gaussian process whose correlation over a time t is
// J0(2 pi fd t). Each draw is a stretch of it that is independent of the others.
#pragma once

#include "seedtable/stream.h"

typedef struct ws_doppler ws_doppler_t;

// `cycles_per_step` is the largest Doppler shift times the time between two gains.
ws_doppler_t *ws_doppler_new(double cycles_per_step, size_t steps);
void ws_doppler_destroy(ws_doppler_t *doppler);

// Writes `steps` complex gains of mean power `power`.
void ws_doppler_draw(ws_doppler_t *doppler, ws_stream_t *stream, double power, float *restrict real,
                     float *restrict imaginary);
