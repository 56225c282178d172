#include "common/simd/simd.h"
#include "waveform/ldpc/decoder_kernels.h"

WS_INLINE uint32_t parity_of(size_t weight, const uint32_t *columns, const uint32_t *decisions) {
    uint32_t parity = 0;
    WS_UNROLL
    for (size_t i = 0; i < weight; i++)
        parity ^= decisions[columns[i]];
    return parity;
}

// Checks the rows from `row` on for as long as they have that weight, and returns the next row. A
// row is so little work that choosing its weight anew would take up to a quarter of the time.
WS_INLINE size_t check_rows(size_t weight, const ws_ldpc_matrix_t *matrix, size_t row,
                            const uint32_t *decisions, uint32_t lanes, uint32_t *failed) {
    const uint32_t *columns = ws_ldpc_row(matrix, row);
    do {
        *failed |= parity_of(weight, columns, decisions);
        columns += weight;
    } while (++row < matrix->rows && ws_ldpc_row_weight(matrix, row) == weight &&
             (lanes & ~*failed));
    return row;
}

static uint32_t failing(const ws_ldpc_matrix_t *matrix, const uint32_t *decisions, uint32_t lanes) {
    uint32_t failed = 0;
    for (size_t row = 0; row < matrix->rows && (lanes & ~failed);)
        WS_WITH_CONSTANT_WEIGHT(ws_ldpc_row_weight(matrix, row), weight,
                                row = check_rows(weight, matrix, row, decisions, lanes, &failed))
    return failed;
}

static void copy_bit(const uint32_t *from, unsigned from_bit, uint32_t *to, unsigned to_bit,
                     size_t count) {
    const uint32_t mask = 1U << to_bit;
    size_t i = 0;
    for (; i + LANES32 <= count; i += LANES32) {
        const vu32 moved = vu32_load(from + i) >> from_bit << to_bit;
        vu32_store(to + i, (vu32_load(to + i) & ~mask) | (moved & mask));
    }
    for (; i < count; i++)
        to[i] = (to[i] & ~mask) | (from[i] >> from_bit << to_bit & mask);
}

WS_DEFINE_KERNELS(ws_ldpc_bit_kernels) = {failing, copy_bit};
