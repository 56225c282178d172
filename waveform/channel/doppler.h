// Rayleigh fading with Clarke's Doppler spectrum: a complex Gaussian process whose correlation over
// a time t is J0(2 pi fd t).
#pragma once

#include "seedtable/stream.h"

typedef struct ws_doppler ws_doppler_t;

// Creates a generator of sequences of `steps` gains. `cycles_per_step` is the largest Doppler shift
// fd times the time between two gains.
ws_doppler_t *ws_doppler_new(double cycles_per_step, size_t steps);

// Frees the generator.
void ws_doppler_destroy(ws_doppler_t *doppler);

// Draws a sequence of `steps` complex gains of mean power `power`, independent of earlier
// sequences.
void ws_doppler_draw(ws_doppler_t *doppler, ws_stream_t *stream, double power, float *restrict real,
                     float *restrict imaginary);
