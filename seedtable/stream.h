// A block's random streams, from which a model draws all its data, fading and noise. Values come in
// rows of 32. They depend only on how many rows were drawn before, not on how the calls divide
// them. Inside, a stream is cut into 17 lanes, 2^123 steps apart: 16 run side by side in vectors,
// and the last refines the rare Gaussian samples that need more bits.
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

// Starts stream `number`, which is below WS_STREAMS_PER_BLOCK, of the block with this entry.
void ws_stream_open(ws_stream_t *stream, const ws_xoshiro_t *entry, unsigned number);

// Draws `count` uniform 32-bit words. What is left of the last row is dropped.
void ws_stream_words(ws_stream_t *stream, uint32_t *words, size_t count);

// Draws `rows` * WS_ROW independent Gaussian samples with mean 0 and standard deviation `sigma`.
// Their tails reach 9.8 sigma.
void ws_stream_gaussian(ws_stream_t *stream, float sigma, float *samples, size_t rows);

// Draws as ws_stream_gaussian does, and adds the noise to what `samples` holds.
void ws_stream_add_gaussian(ws_stream_t *stream, float sigma, float *samples, size_t rows);

// Draws `rows` * WS_ROW circular complex Gaussian samples, whose real and imaginary parts each have
// the standard deviation `sigma`. Use it for fading, where the magnitude's distribution must also
// be right close to zero.
void ws_stream_complex_gaussian(ws_stream_t *stream, float sigma, float *real, float *imaginary,
                                size_t rows);
