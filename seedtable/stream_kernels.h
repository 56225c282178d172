// The vector loops behind seedtable/stream.h, compiled once for each instruction set.
#pragma once

#include "common/isa.h"
#include "seedtable/tails.h"

enum { WS_ROW_PAIRS = WS_ROW / 2 };

typedef struct {
    void (*words)(ws_stream_t *stream, uint32_t *words, size_t rows);

    // Row r is WS_ROW_PAIRS Box-Muller pairs; their two halves start at first[r * stride] and
    // second[r * stride].
    void (*gaussian)(ws_stream_t *stream, float sigma, float *first, float *second, size_t stride,
                     size_t rows);
    void (*add_gaussian)(ws_stream_t *stream, float sigma, float *first, float *second,
                         size_t stride, size_t rows);
    void (*gaussian_tails)(ws_stream_t *stream, const ws_tail_limit_t *limit, ws_tails_t *tails,
                           size_t rows);
} ws_stream_kernels_t;

WS_DECLARE_KERNELS(ws_stream_kernels)

// The kernels take a word w as the uniform number u = ((w >> 1) + 1/2) / 2^31. Within
// 2^-WS_EDGE_BITS of 0 or 1 that is too coarse for -ln(u), so they refine it.
enum { WS_EDGE_BITS = 16 };

// Returns -ln(u) for a word near the edge, with more bits drawn from the stream's last lane.
float ws_stream_refined_exponential(ws_stream_t *stream, uint32_t word);
