// A block's random streams. A stream is cut into 17 lanes, 2^123 steps apart: 16 run side by side
// in vectors, and the last refines the rare Gaussian samples that need more bits. Values come in
// rows of 32, and depend only on how many rows were drawn before, not on the size of the calls.
#pragma once

#include "seedtable/xoshiro.h"

#include <stddef.h>

enum { WS_ROW = 32, WS_STREAM_LANES = 16 };

// The streams that models share, so that a change of channel leaves the data and noise alone.
enum { WS_STREAM_DATA, WS_STREAM_FADING, WS_STREAM_NOISE, WS_STREAM_FIRST_FREE };

typedef struct {
    uint64_t words[4][WS_STREAM_LANES];
    ws_xoshiro_t refinement;
} ws_stream_t;

void ws_stream_open(ws_stream_t *stream, const ws_xoshiro_t *entry, unsigned number);

// Uniform 32-bit words. What is left of the last row is dropped.
void ws_stream_words(ws_stream_t *stream, uint32_t *words, size_t count);

// Independent Gaussian samples with mean 0 and deviation `sigma`, reaching 9.8 sigma.
void ws_stream_gaussian(ws_stream_t *stream, float sigma, float *samples, size_t rows);
void ws_stream_add_gaussian(ws_stream_t *stream, float sigma, float *samples, size_t rows);

// Circular complex samples: `rows` rows each of real and of imaginary parts, with deviation
// `sigma` each. For fading, where the magnitude must also be right close to zero.
void ws_stream_complex_gaussian(ws_stream_t *stream, float sigma, float *real, float *imaginary,
                                size_t rows);
