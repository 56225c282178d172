#include "seedtable/stream.h"

#include "common/exact_math.h"
#include "seedtable/lanes.h"
#include "seedtable/stream_kernels.h"
#include "seedtable/table.h"

#include <string.h>

_Static_assert(WS_XOSHIRO_LANES == WS_STREAM_LANES + 1, "the last lane refines");

void ws_stream_open(ws_stream_t *stream, const ws_xoshiro_t *entry, unsigned number) {
    ws_xoshiro_t lanes[WS_XOSHIRO_LANES];
    ws_xoshiro_lanes(ws_stream_start(entry, number), lanes);
    for (size_t lane = 0; lane < WS_STREAM_LANES; lane++)
        for (size_t w = 0; w < 4; w++)
            stream->words[w][lane] = lanes[lane].words[w];
    stream->refinement = lanes[WS_STREAM_LANES];
}

void ws_stream_words(ws_stream_t *stream, uint32_t *words, size_t count) {
    const size_t rest = count % WS_ROW;
    ws_stream_kernels()->words(stream, words, count / WS_ROW);
    if (rest > 0) {
        uint32_t row[WS_ROW];
        ws_stream_kernels()->words(stream, row, 1);
        memcpy(words + count - rest, row, rest * sizeof row[0]);
    }
}

void ws_stream_gaussian(ws_stream_t *stream, float sigma, float *samples, size_t rows) {
    ws_stream_kernels()->gaussian(stream, sigma, samples, samples + WS_ROW_PAIRS, WS_ROW, rows);
}

void ws_stream_add_gaussian(ws_stream_t *stream, float sigma, float *samples, size_t rows) {
    ws_stream_kernels()->add_gaussian(stream, sigma, samples, samples + WS_ROW_PAIRS, WS_ROW, rows);
}

void ws_stream_complex_gaussian(ws_stream_t *stream, float sigma, float *real, float *imaginary,
                                size_t rows) {
    ws_stream_kernels()->gaussian(stream, sigma, real, imaginary, WS_ROW_PAIRS, 2 * rows);
}

// The radius is sigma sqrt(-2 ln u). The margins are far wider than the kernels' errors, and take
// in the words that are refined.
ws_tail_limit_t ws_tail_limit(float sigma, float limit) {
    const double ratio = (double)limit / sigma;
    const double share = ws_exp(1e-3 - 0.999 * ratio * ratio / 2) + 1.0 / (1 << WS_EDGE_BITS);
    return (ws_tail_limit_t){sigma, limit, share < 1 ? (uint32_t)(share * 0x1p32) : UINT32_MAX};
}

void ws_stream_gaussian_tails(ws_stream_t *stream, const ws_tail_limit_t *limit, ws_tails_t *tails,
                              size_t rows) {
    ws_stream_kernels()->gaussian_tails(stream, limit, tails, rows);
}

float ws_stream_refined_exponential(ws_stream_t *stream, uint32_t word) {
    const bool is_near_one = word >> 31;
    // 38 more bits make 53 in all, and put the smallest u at 2^-70.
    const double fraction = ((double)(ws_xoshiro_next(&stream->refinement) >> 26) + 0.5) * 0x1p-38;
    const double from_edge = ((double)((is_near_one ? ~word : word) >> 1) + fraction) * 0x1p-31;
    return (float)(is_near_one ? -ws_log1p(-from_edge) : -ws_log(from_edge));
}
