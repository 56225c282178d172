// Gaussian noise of which only the large samples matter, as they do for hard decisions.
#pragma once

#include "seedtable/stream.h"

// The samples of one row that lie beyond a limit, with a bit for each.
typedef struct {
    uint32_t below; // under -limit
    uint32_t above; // at +limit or over it
} ws_tails_t;

typedef struct {
    float sigma, limit;
    uint32_t least_safe_word; // from this uniform word on, the radius is surely below the limit
} ws_tail_limit_t;

// Prepares a positive limit for noise with this standard deviation.
ws_tail_limit_t ws_tail_limit(float sigma, float limit);

// Returns the share of the samples that ws_stream_gaussian_tails has to compute.
static inline double ws_tail_limit_share(const ws_tail_limit_t *limit) {
    return limit->least_safe_word * 0x1p-32;
}

// Draws exactly as ws_stream_gaussian does, but only tells which samples lie beyond the limit. It
// is the quicker the fewer do, since it computes no sample whose radius is too small.
void ws_stream_gaussian_tails(ws_stream_t *stream, const ws_tail_limit_t *limit, ws_tails_t *tails,
                              size_t rows);
