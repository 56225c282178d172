// The loop over lanes sits inside the other loops wherever its steps are independent, so that the
// processor can overlap the slow square roots and divisions of a row's SIMD vectors.
#include "waveform/mimo/algebra.h"
#include "waveform/mimo/complex_simd.h"

enum {
    MAX_LENGTH = 2 * WS_MAX_ANTENNAS, // with the rows of a load
    MAX_SWEEPS = 16,                  // 8 x 8 takes about 6
};

static void project(ws_vectors_t vectors, ws_vectors_t onto, ws_complex_row_t *products) {
    const size_t length = vectors.length;
    for (size_t j = 0; j < onto.count; j++)
        for (size_t k = 0; k < vectors.count; k++, products++)
            FOR_LANES (at)
                vc32_store(products, at,
                           vector_dot(vectors.entries + k * length, onto.entries + j * length,
                                      length, at));
}

// A = Q R. Vector k was the sum over i <= k of above[i][k] times its orthonormal vector i.
typedef struct {
    ws_complex_row_t above[WS_MAX_ANTENNAS][WS_MAX_ANTENNAS];
    ws_real_row_t over_diagonal[WS_MAX_ANTENNAS];
} triangle_t;

// Modified Gram-Schmidt, in place.
static void orthonormalise(ws_complex_row_t *vectors, size_t count, size_t length,
                           triangle_t *triangle) {
    for (size_t i = 0; i < count; i++) {
        ws_complex_row_t *unit = vectors + i * length;
        FOR_LANES (at) {
            const vf32 norm = vf32_sqrt(vector_power(unit, length, at) + TINY);
            const vf32 inverse = 1.0F / norm;
            vc32_store(&triangle->above[i][i], at, (vc32){norm, {0}});
            vf32_store(triangle->over_diagonal[i].frames + at, inverse);
            vector_scale(unit, inverse, length, at, unit);
        }
        for (size_t k = i + 1; k < count; k++)
            FOR_LANES (at) {
                const vc32 share = vector_dot(vectors + k * length, unit, length, at);
                vc32_store(&triangle->above[i][k], at, share);
                vector_remove(vectors + k * length, unit, share, length, at);
            }
    }
}

// Replaces a tall H by the square R of H = Q R. It has the same V, and the rotations then need not
// drive any surplus row to zero.
static void reduce_to_square(ws_vectors_t rows, ws_complex_row_t *square) {
    ws_complex_row_t columns[WS_MAX_MATRIX_ENTRIES];
    for (size_t row = 0; row < rows.count; row++)
        for (size_t column = 0; column < rows.length; column++)
            columns[column * rows.count + row] = rows.entries[row * rows.length + column];
    triangle_t triangle;
    orthonormalise(columns, rows.length, rows.count, &triangle);
    for (size_t row = 0; row < rows.length; row++)
        for (size_t column = 0; column < rows.length; column++)
            square[row * rows.length + column] =
                column < row ? (ws_complex_row_t){{0}, {0}} : triangle.above[row][column];
}

// Makes two rows orthogonal, with the longer one first, unless they are so in every frame. All 32
// frames decide that together, whatever the width of a vector. Returns whether it rotated them.
static bool rotate(ws_complex_row_t *first, ws_complex_row_t *second, size_t length) {
    const float squared_tolerance = 1e-10F, order_tolerance = 1.0001F;
    ws_complex_row_t overlaps;
    ws_real_row_t half_gaps;
    vi32 is_due = {0};
    FOR_LANES (at) {
        const vf32 a = vector_power(first, length, at), b = vector_power(second, length, at);
        const vc32 overlap = vector_dot(first, second, length, at);
        is_due |= (vc32_power(overlap) > squared_tolerance * a * b) | (b > order_tolerance * a);
        vc32_store(&overlaps, at, overlap);
        vf32_store(half_gaps.frames + at, 0.5F * (a - b));
    }
    if (!vu32_sign_bits((vu32)is_due))
        return false;
    FOR_LANES (at) {
        const vf32 half_gap = vf32_load(half_gaps.frames + at);
        const vu32 is_swapped = (vu32)half_gap;
        vc32 overlap = vc32_load(&overlaps, at);
        overlap.im = vf32_flip(overlap.im, is_swapped);
        const vf32 side =
            vf32_abs(half_gap) + vf32_sqrt(half_gap * half_gap + vc32_power(overlap) + TINY);
        const vf32 inverse = 1.0F / vf32_sqrt(side * side + vc32_power(overlap));
        const vf32 cosine = side * inverse;
        const vc32 sine = vc32_scale(overlap, inverse);
        for (size_t i = 0; i < length; i++) {
            const vc32 x = vc32_load(first + i, at), y = vc32_load(second + i, at);
            const vc32 longer = vc32_select(is_swapped, y, x);
            const vc32 shorter = vc32_select(is_swapped, x, y);
            vc32_store(first + i, at,
                       vc32_add(vc32_scale(longer, cosine), vc32_times(shorter, sine)));
            vc32_store(
                second + i, at,
                vc32_subtract(vc32_scale(shorter, cosine), vc32_times_conjugate(longer, sine)));
        }
    }
    return true;
}

// One-sided Jacobi: U^H H = S V^H is reached by rotating pairs of rows until all are orthogonal.
static void leading_directions(ws_vectors_t rows, size_t wanted, ws_complex_row_t *directions) {
    const size_t length = rows.length, count = WS_MIN(rows.count, length);
    ws_complex_row_t turned[WS_MAX_MATRIX_ENTRIES];
    if (rows.count > length)
        reduce_to_square(rows, turned);
    else
        memcpy(turned, rows.entries, count * length * sizeof turned[0]);
    bool has_turned = true;
    for (size_t sweep = 0; has_turned && sweep < (count > 2 ? MAX_SWEEPS : 1); sweep++) {
        has_turned = false;
        for (size_t first = 0; first < count; first++)
            for (size_t second = first + 1; second < count; second++)
                has_turned |= rotate(turned + first * length, turned + second * length, length);
    }
    for (size_t first = 0; first < wanted * length; first += length)
        FOR_LANES (at)
            vector_scale(turned + first,
                         1.0F / vf32_sqrt(vector_power(turned + first, length, at) + TINY), length,
                         at, directions + first);
}

// Column j of R^-H, which is dual j in the orthonormal basis. Its entries before j are zero.
static void solve_column(const triangle_t *triangle, size_t count, size_t j,
                         ws_complex_row_t *column) {
    for (size_t k = j; k < count; k++)
        FOR_LANES (at) {
            vc32 rest = {vf32_splat(k == j ? 1.0F : 0.0F), {0}};
            for (size_t i = j; i < k; i++)
                rest = vc32_subtract(rest,
                                     vc32_times_conjugate(vc32_load(column + i, at),
                                                          vc32_load(&triangle->above[i][k], at)));
            vc32_store(column + k, at,
                       vc32_scale(rest, vf32_load(triangle->over_diagonal[k].frames + at)));
        }
}

// Multiplies Q by a column from solve_column. Rounding leaves Q not quite orthogonal, so each step
// also removes what the later vectors have added along this one (Bjorck and Paige, 1992).
static void combine_basis(ws_vectors_t basis, const ws_complex_row_t *column, size_t j,
                          ws_complex_row_t *dual) {
    const size_t length = basis.length, last = basis.count - 1;
    for (size_t i = 0; i < length; i++)
        FOR_LANES (at)
            vc32_store(dual + i, at,
                       vc32_times(vc32_load(basis.entries + last * length + i, at),
                                  vc32_load(column + last, at)));
    for (size_t k = last; k-- > 0;) {
        const ws_complex_row_t *unit = basis.entries + k * length;
        FOR_LANES (at) {
            const vc32 present = vector_dot(dual, unit, length, at);
            vector_remove(dual, unit,
                          k < j ? present : vc32_subtract(present, vc32_load(column + k, at)),
                          length, at);
        }
    }
}

static void add_power(const ws_complex_row_t *entries, size_t count, float weight,
                      ws_real_row_t *power) {
    FOR_LANES (at)
        vf32_store(power->frames + at,
                   vf32_load(power->frames + at) + weight * vector_power(entries, count, at));
}

// Stacks sqrt(load) I under A, which adds load I to A^H A.
static ws_vectors_t stack(ws_vectors_t columns, const ws_real_row_t *load,
                          ws_complex_row_t *stacked) {
    const size_t length = columns.length + (load ? columns.count : 0);
    for (size_t k = 0; k < columns.count; k++) {
        ws_complex_row_t *under = stacked + k * length + columns.length;
        memcpy(stacked + k * length, columns.entries + k * columns.length,
               columns.length * sizeof *stacked);
        if (!load)
            continue;
        memset(under, 0, columns.count * sizeof *under);
        FOR_LANES (at)
            vf32_store(under[k].re + at, vf32_sqrt(vf32_load(load->frames + at)));
    }
    return (ws_vectors_t){stacked, columns.count, length};
}

static void duals(ws_vectors_t columns, const ws_real_row_t *load, size_t wanted,
                  ws_complex_row_t *out, ws_real_row_t *power) {
    ws_complex_row_t stacked[WS_MAX_ANTENNAS * MAX_LENGTH];
    triangle_t triangle;
    const ws_vectors_t basis = stack(columns, load, stacked);
    orthonormalise(stacked, basis.count, basis.length, &triangle);
    if (power)
        memset(power, 0, sizeof *power);
    for (size_t j = 0; j < (power ? basis.count : wanted); j++) {
        ws_complex_row_t column[WS_MAX_ANTENNAS], dual[MAX_LENGTH];
        solve_column(&triangle, basis.count, j, column);
        if (power)
            add_power(column + j, basis.count - j, 1, power);
        if (j >= wanted)
            continue;
        combine_basis(basis, column, j, dual);
        memcpy(out + j * columns.length, dual, columns.length * sizeof dual[0]);
    }
}

static void rescale(ws_complex_row_t *entries, size_t count, const ws_real_row_t *power,
                    float wanted_power) {
    FOR_LANES (at)
        vector_scale(entries, vf32_sqrt(wanted_power / (vf32_load(power->frames + at) + TINY)),
                     count, at, entries);
}

WS_DEFINE_KERNELS(ws_algebra_kernels) = {project, leading_directions, duals, rescale, add_power};
