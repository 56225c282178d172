#include "waveform/ldpc/bit_kernels.h"

#include "common/simd/math.h"
#include "waveform/ldpc/constant_weight.h"

WS_INLINE uint32_t parity_of(size_t weight, const uint32_t *columns, const uint32_t *bits) {
    uint32_t parity = 0;
    WS_UNROLL
    for (size_t i = 0; i < weight; i++)
        parity ^= bits[columns[i]];
    return parity;
}

// Checks the rows from `row` on for as long as they have that weight, and returns the next row. A
// row is so little work that choosing its weight anew would take up to a quarter of the time.
WS_INLINE size_t check_rows(size_t weight, const ws_ldpc_matrix_t *matrix, size_t row,
                            const uint32_t *bits, uint32_t frames, uint32_t *failed) {
    const uint32_t *columns = ws_ldpc_row(matrix, row);
    do {
        *failed |= parity_of(weight, columns, bits);
        columns += weight;
    } while (++row < matrix->rows && ws_ldpc_row_weight(matrix, row) == weight &&
             (frames & ~*failed));
    return row;
}

static uint32_t failing(const ws_ldpc_matrix_t *matrix, const uint32_t *bits, uint32_t frames) {
    uint32_t failed = 0;
    for (size_t row = 0; row < matrix->rows && (frames & ~failed);)
        WS_WITH_CONSTANT_WEIGHT(ws_ldpc_row_weight(matrix, row), weight,
                                row = check_rows(weight, matrix, row, bits, frames, &failed))
    return failed;
}

// Returns the frames that fail a check in one band.
WS_INLINE uint32_t check_band(const ws_ldpc_diagonal_t *diagonal, const ws_ldpc_diagonal_t *end,
                              const uint32_t *bits) {
    enum { VECTORS = WS_LDPC_BAND_ROWS / LANES32 };
    const vu32 first_rows = (1 + (vu32){0}) << (vu32)vi32_lane_numbers();
    vu32 parities[VECTORS] = {{0}};
    for (; diagonal < end; diagonal++) {
        WS_UNROLL
        for (size_t v = 0; v < VECTORS; v++) {
            const vu32 is_absent = (vu32)((diagonal->rows & first_rows << v * LANES32) == 0);
            parities[v] ^= vu32_load(bits + diagonal->first_column + v * LANES32) & ~is_absent;
        }
    }
    WS_UNROLL
    for (size_t v = 1; v < VECTORS; v++)
        parities[0] |= parities[v];
    uint64_t pairs = 0;
    for (size_t pair = 0; pair < LANES64; pair++)
        pairs |= ((vu64)parities[0])[pair];
    return (uint32_t)(pairs | pairs >> 32);
}

static uint32_t failing_on_diagonals(const ws_ldpc_diagonals_t *diagonals, const uint32_t *bits,
                                     uint32_t frames) {
    uint32_t failed = 0;
    for (size_t band = 0; band < diagonals->band_count && (frames & ~failed); band++)
        failed |= check_band(diagonals->items + diagonals->starts[band],
                             diagonals->items + diagonals->starts[band + 1], bits);
    return failed;
}

// Assigns the rows from `row` on for as long as they have that weight, and returns the next row.
WS_INLINE size_t assign_rows(size_t weight, const ws_ldpc_matrix_t *matrix, size_t row,
                             const uint32_t *targets, uint32_t *restrict bits) {
    const uint32_t *columns = ws_ldpc_row(matrix, row);
    do {
        bits[targets[row]] = parity_of(weight, columns, bits);
        columns += weight;
    } while (++row < matrix->rows && ws_ldpc_row_weight(matrix, row) == weight);
    return row;
}

static void assign_parities(const ws_ldpc_matrix_t *matrix, const uint32_t *targets,
                            uint32_t *bits) {
    for (size_t row = 0; row < matrix->rows;)
        WS_WITH_CONSTANT_WEIGHT(ws_ldpc_row_weight(matrix, row), weight,
                                row = assign_rows(weight, matrix, row, targets, bits))
}

static void copy_frames(const uint32_t *from, int offset, uint32_t frames, uint32_t *to,
                        size_t count) {
    const unsigned down = offset > 0 ? (unsigned)offset : 0, up = down - (unsigned)offset;
    size_t i = 0;
    for (; i + LANES32 <= count; i += LANES32) {
        const vu32 moved = offset > 0 ? vu32_load(from + i) >> down : vu32_load(from + i) << up;
        vu32_store(to + i, (vu32_load(to + i) & ~frames) | (moved & frames));
    }
    for (; i < count; i++)
        to[i] = (to[i] & ~frames) | (from[i] >> down << up & frames);
}

WS_DEFINE_KERNELS(ws_ldpc_bit_kernels) = {failing, failing_on_diagonals, assign_parities,
                                          copy_frames};
