// Box-Muller in single precision. Lanes 0 to 7 of a stream give a row's 16 radii and lanes 8 to 15
// its 16 angles, 32 bits each. The polynomials are minimax fits.
#include "seedtable/stream_kernels.h"

#include "common/memory.h"
#include "common/simd/comparing.h"

enum {
    HALF_LANES = WS_STREAM_LANES / 2,
    HALF_VECTORS = HALF_LANES / LANES64,
    TILE_ROWS = 32,
    EDGE = 1 << (32 - WS_EDGE_BITS),
};

// Half of a stream's lanes, held in registers.
typedef struct {
    vu64 state[HALF_VECTORS][4];
} generator_t;

WS_INLINE generator_t generator_load(const ws_stream_t *stream, size_t first_lane) {
    generator_t generator;
    WS_UNROLL
    for (size_t i = 0; i < 4 * (size_t)HALF_VECTORS; i++)
        generator.state[i / 4][i % 4] =
            vu64_load(&stream->words[i % 4][first_lane + i / 4 * LANES64]);
    return generator;
}

WS_INLINE void generator_store(ws_stream_t *stream, size_t first_lane,
                               const generator_t *generator) {
    WS_UNROLL
    for (size_t i = 0; i < 4 * (size_t)HALF_VECTORS; i++)
        vu64_store(&stream->words[i % 4][first_lane + i / 4 * LANES64],
                   generator->state[i / 4][i % 4]);
}

WS_INLINE vu32 generator_next(generator_t *generator, size_t vector) {
    vu64 output;
    WS_XOSHIRO_STEP(generator->state[vector], output);
    return (vu32)output;
}

static void words(ws_stream_t *stream, uint32_t *out, size_t rows) {
    for (size_t lane = 0; lane < WS_STREAM_LANES; lane += HALF_LANES) {
        generator_t generator = generator_load(stream, lane);
        for (size_t row = 0; row < rows; row++) {
            WS_UNROLL
            for (size_t v = 0; v < HALF_VECTORS; v++)
                vu32_store(out + row * WS_ROW + 2 * lane + v * LANES32,
                           generator_next(&generator, v));
        }
        generator_store(stream, lane, &generator);
    }
}

// -ln(u), with a relative error of 1.1e-6 in the part that the mantissa gives.
WS_INLINE vf32 exponential(vu32 word) {
    const uint32_t sqrt_half = 0x3f3504f3;
    const vu32 bits = (vu32)(__builtin_convertvector((vi32)(word >> 1), vf32) + 0.5F);
    // u = (1 + t) * 2^exponent, with 1 + t between sqrt(1/2) and sqrt(2).
    const vu32 offset = bits - (sqrt_half + (31U << 23));
    const vi32 exponent = (vi32)offset >> 23;
    const vf32 t = (vf32)((offset & 0x7fffff) + sqrt_half) - 1.0F;
    const vf32 t2 = t * t;
    const vf32 low = (0.500011146F * t - 1.00000095F) * t;
    const vf32 middle = 0.249097273F * t - 0.333145052F;
    const vf32 high = (0.186680406F * t - 0.204963654F) - 0.118962102F * t2;
    return (low - 0.693147181F * __builtin_convertvector(exponent, vf32)) +
           (middle + high * t2) * (t2 * t);
}

// Moves the words that are within the edge of 0 or of 2^32 to the bottom of the signed range, so
// that a minimum over many words shows whether any of them is.
WS_INLINE vi32 edge_first(vu32 word) {
    return (vi32)(word + (SIGN_BIT + EDGE));
}

// Returns a mask of the lanes in which the word given to edge_first was within the edge.
WS_INLINE uint32_t lanes_near_edge(vi32 moved) {
    return vu32_sign_bits((vu32)(moved < INT32_MIN + 2 * EDGE));
}

static __attribute__((noinline, cold)) void refine(ws_stream_t *stream, const uint32_t *tile_words,
                                                   float *exponentials, size_t count) {
    for (size_t i = 0; i < count; i += LANES32)
        for (uint32_t lanes = lanes_near_edge(edge_first(vu32_load(tile_words + i))); lanes;
             lanes &= lanes - 1) {
            const size_t at = i + (size_t)__builtin_ctz(lanes);
            exponentials[at] = ws_stream_refined_exponential(stream, tile_words[at]);
        }
}

static void draw_exponentials(ws_stream_t *stream, float *exponentials, size_t rows) {
    _Alignas(WS_CACHE_LINE_BYTES) uint32_t tile_words[TILE_ROWS * WS_ROW_PAIRS];
    generator_t generator = generator_load(stream, 0);
    vi32 nearest = {0};
    for (size_t row = 0; row < rows; row++) {
        WS_UNROLL
        for (size_t v = 0; v < HALF_VECTORS; v++) {
            const size_t at = row * WS_ROW_PAIRS + v * LANES32;
            const vu32 word = generator_next(&generator, v);
            nearest = vi32_min(nearest, edge_first(word));
            vu32_store(tile_words + at, word);
            vf32_store(exponentials + at, exponential(word));
        }
    }
    generator_store(stream, 0, &generator);
    if (lanes_near_edge(nearest))
        refine(stream, tile_words, exponentials, rows * WS_ROW_PAIRS);
}

// The top two bits of a word pick the quadrant, and the rest an angle within 45 degrees of its
// axis. `scale` is folded into the coefficients. The relative error is below that of a float.
WS_INLINE void unit_circle(vu32 word, float scale, vf32 *first, vf32 *second) {
    const vf32 x = __builtin_convertvector((vi32)(word << 2), vf32) * (0.785398163F * 0x1p-31F);
    const vf32 x2 = x * x, x4 = x2 * x2;
    const vf32 sine = x * ((scale - scale * 0.166666508F * x2) +
                           (scale * 0.00833201595F - scale * 0.000195018059F * x2) * x4);
    const vf32 cosine = vf32_flip((scale * 0.99999994F - scale * 0.49999842F * x2) +
                                      (scale * 0.0416544192F - scale * 0.00135793898F * x2) * x4,
                                  word << 1);
    *first = vf32_select(word, sine, cosine);
    *second = vf32_select(word, cosine, sine);
}

// Two passes over a tile keep each chain of dependent operations short enough to overlap.
WS_INLINE void box_muller(ws_stream_t *stream, float sigma, float *first, float *second,
                          size_t stride, size_t rows, bool is_added) {
    const float scale = sigma * 1.41421356F; // the radius is sqrt(-2 ln u)
    _Alignas(WS_CACHE_LINE_BYTES) float exponentials[TILE_ROWS * WS_ROW_PAIRS];
    for (size_t start = 0; start < rows; start += TILE_ROWS) {
        const size_t tile_rows = WS_MIN(rows - start, (size_t)TILE_ROWS);
        draw_exponentials(stream, exponentials, tile_rows);
        generator_t generator = generator_load(stream, HALF_LANES);
        for (size_t row = 0; row < tile_rows; row++) {
            WS_UNROLL
            for (size_t v = 0; v < HALF_VECTORS; v++) {
                const size_t at = (start + row) * stride + v * LANES32;
                const vf32 radius =
                    vf32_sqrt(vf32_load(exponentials + row * WS_ROW_PAIRS + v * LANES32));
                vf32 a, b;
                unit_circle(generator_next(&generator, v), scale, &a, &b);
                a *= radius;
                b *= radius;
                vf32_store(first + at, is_added ? vf32_load(first + at) + a : a);
                vf32_store(second + at, is_added ? vf32_load(second + at) + b : b);
            }
        }
        generator_store(stream, HALF_LANES, &generator);
    }
}

static void gaussian(ws_stream_t *stream, float sigma, float *first, float *second, size_t stride,
                     size_t rows) {
    box_muller(stream, sigma, first, second, stride, rows, false);
}

static void add_gaussian(ws_stream_t *stream, float sigma, float *first, float *second,
                         size_t stride, size_t rows) {
    box_muller(stream, sigma, first, second, stride, rows, true);
}

enum { TAIL_ROWS = 64, TAIL_PAIRS = TAIL_ROWS * WS_ROW_PAIRS, MASK_ROWS = 64 / WS_ROW_PAIRS };

typedef struct {
    _Alignas(WS_CACHE_LINE_BYTES) uint32_t radii[TAIL_PAIRS], angles[TAIL_PAIRS];
    uint16_t is_listed[TAIL_ROWS];
    uint16_t listed[TAIL_PAIRS + WS_ROW_PAIRS];
} tail_tile_t;

// Draws the words, and marks the pairs whose radius may reach the limit or must be refined.
static void draw_tail_words(ws_stream_t *stream, uint32_t least_safe_word, tail_tile_t *tile,
                            size_t rows) {
    const uint32_t last = WS_MIN(least_safe_word, UINT32_MAX - EDGE) + EDGE;
    const vi32 bound = (vi32){0} + (int32_t)(last ^ SIGN_BIT);
    generator_t generator = generator_load(stream, 0);
    memset(tile->is_listed, 0, sizeof tile->is_listed);
    for (size_t row = 0; row < rows; row++) {
        uint32_t safe = 0;
        WS_UNROLL
        for (size_t v = 0; v < HALF_VECTORS; v++) {
            const vu32 word = generator_next(&generator, v);
            vu32_store(tile->radii + row * WS_ROW_PAIRS + v * LANES32, word);
            safe |= vi32_greater_bits(edge_first(word), bound) << v * LANES32;
        }
        tile->is_listed[row] = (uint16_t)~safe;
    }
    generator_store(stream, 0, &generator);
    generator = generator_load(stream, HALF_LANES);
    for (size_t row = 0; row < rows; row++) {
        WS_UNROLL
        for (size_t v = 0; v < HALF_VECTORS; v++)
            vu32_store(tile->angles + row * WS_ROW_PAIRS + v * LANES32,
                       generator_next(&generator, v));
    }
    generator_store(stream, HALF_LANES, &generator);
}

// Returns how many pairs are marked. It takes them four at a time, which mostly spares it a branch
// that no processor could predict.
static size_t list_marked_pairs(tail_tile_t *tile, size_t rows) {
    size_t count = 0;
    for (size_t row = 0; row < rows; row += MASK_ROWS) {
        uint64_t marks = 0;
        memcpy(&marks, tile->is_listed + row, sizeof marks);
        do {
            WS_UNROLL
            for (size_t turn = 0; turn < 4; turn++) {
                tile->listed[count] =
                    (uint16_t)(row * WS_ROW_PAIRS + (size_t)__builtin_ctzll(marks | 1ULL << 63));
                count += marks != 0;
                marks &= marks - 1;
            }
        } while (marks);
    }
    return count;
}

// Computes the listed pairs as box_muller does. Their words move to the front of the tile.
static void judge_listed_pairs(ws_stream_t *stream, const ws_tail_limit_t *limit, tail_tile_t *tile,
                               size_t count, ws_tails_t *tails) {
    for (size_t k = 0; k < count; k++) {
        tile->radii[k] = tile->radii[tile->listed[k]];
        tile->angles[k] = tile->angles[tile->listed[k]];
    }
    for (size_t k = count; k % LANES32 != 0; k++)
        tile->radii[k] = SIGN_BIT;
    for (size_t first = 0; first < count; first += LANES32) {
        const vu32 word = vu32_load(tile->radii + first);
        float exponentials[LANES32];
        vf32_store(exponentials, exponential(word));
        if (lanes_near_edge(edge_first(word)))
            refine(stream, tile->radii + first, exponentials, LANES32);
        const vf32 radius = vf32_sqrt(vf32_load(exponentials));
        vf32 a, b;
        unit_circle(vu32_load(tile->angles + first), limit->sigma * 1.41421356F, &a, &b);
        a *= radius;
        b *= radius;
        const vu32 in_first = (vu32){0} + 1, in_second = in_first << WS_ROW_PAIRS;
        uint32_t below[LANES32], above[LANES32];
        vu32_store(below, ((vu32)(a < -limit->limit) & in_first) |
                              ((vu32)(b < -limit->limit) & in_second));
        vu32_store(above, ((vu32)(a >= limit->limit) & in_first) |
                              ((vu32)(b >= limit->limit) & in_second));
        for (size_t lane = 0; lane < WS_MIN(count - first, (size_t)LANES32); lane++) {
            const size_t pair = tile->listed[first + lane];
            tails[pair / WS_ROW_PAIRS].below |= below[lane] << pair % WS_ROW_PAIRS;
            tails[pair / WS_ROW_PAIRS].above |= above[lane] << pair % WS_ROW_PAIRS;
        }
    }
}

static void gaussian_tails(ws_stream_t *stream, const ws_tail_limit_t *limit, ws_tails_t *tails,
                           size_t rows) {
    tail_tile_t tile;
    memset(tails, 0, rows * sizeof *tails);
    for (size_t start = 0; start < rows; start += TAIL_ROWS) {
        const size_t tile_rows = WS_MIN(rows - start, (size_t)TAIL_ROWS);
        draw_tail_words(stream, limit->least_safe_word, &tile, tile_rows);
        judge_listed_pairs(stream, limit, &tile, list_marked_pairs(&tile, tile_rows),
                           tails + start);
    }
}

WS_DEFINE_KERNELS(ws_stream_kernels) = {words, gaussian, add_gaussian, gaussian_tails};
