#include "waveform/ldpc/ccsds/ar4ja.h"

#include "waveform/ldpc/ccsds/tables.h"

enum { MAX_INFO_BLOCKS = 8, MAX_BLOCK_COLUMNS = MAX_INFO_BLOCKS + WS_AR4JA_BLOCK_ROWS };

// The matrix of rate 4/5, with each permutation given by its k. The lower rates have only the last
// 7 or 5 block columns.
enum { ID = WS_AR4JA_PERMUTATIONS + 1 }; // the identity
static const uint8_t BLOCKS[WS_AR4JA_BLOCK_ROWS][MAX_BLOCK_COLUMNS][WS_AR4JA_MAX_TERMS] = {
    // clang-format off
    {{0}, {0}, {0}, {0}, {0}, {0}, {0}, {0}, {ID}, {0}, {ID, 1}},
    {{21, 22, 23}, {ID}, {15, 16, 17}, {ID}, {9, 10, 11}, {ID}, {ID}, {ID}, {0}, {ID}, {2, 3, 4}},
    {{ID}, {24, 25, 26}, {ID}, {18, 19, 20}, {ID}, {12, 13, 14}, {ID}, {5, 6}, {0}, {7, 8}, {ID}},
    // clang-format on
};

ws_ar4ja_sum_t ws_ar4ja_sum(ws_ar4ja_t code, size_t block_row, size_t block_column,
                            size_t quarter) {
    const uint8_t *ks = BLOCKS[block_row][MAX_INFO_BLOCKS - code.info_blocks + block_column];
    const uint16_t *phi =
        ws_ar4ja_phi[__builtin_ctzll(code.block_size / WS_AR4JA_LEAST_SIZE)][quarter];
    ws_ar4ja_sum_t sum = {0};
    for (; sum.count < WS_AR4JA_MAX_TERMS && ks[sum.count]; sum.count++) {
        const size_t k = ks[sum.count];
        sum.terms[sum.count] =
            k == ID ? (ws_ar4ja_circulant_t){quarter, 0}
                    : (ws_ar4ja_circulant_t){(ws_ar4ja_theta[k - 1] + quarter) % WS_AR4JA_QUARTERS,
                                             phi[k - 1]};
    }
    return sum;
}

static void add_rows(ws_ldpc_matrix_t *matrix, ws_ar4ja_t code, size_t block_row, size_t quarter) {
    enum { MAX_WEIGHT = MAX_BLOCK_COLUMNS * WS_AR4JA_MAX_TERMS };
    const size_t size = code.block_size / WS_AR4JA_QUARTERS;
    uint32_t columns[MAX_WEIGHT];
    size_t weight = 0;
    for (size_t block = 0; block < code.info_blocks + WS_AR4JA_BLOCK_ROWS; block++) {
        const ws_ar4ja_sum_t sum = ws_ar4ja_sum(code, block_row, block, quarter);
        for (size_t i = 0; i < sum.count; i++)
            columns[weight++] = (uint32_t)(block * code.block_size + sum.terms[i].quarter * size +
                                           sum.terms[i].shift);
    }
    for (size_t row = 0; row < size; row++) {
        ws_ldpc_matrix_add_row(matrix, columns, weight);
        for (size_t i = 0; i < weight; i++)
            if ((++columns[i] & (size - 1)) == 0)
                columns[i] -= (uint32_t)size;
    }
}

ws_ldpc_matrix_t *ws_ar4ja_matrix(ws_ar4ja_t code) {
    // Only the last block row has a single punctured bit in each check, so only it can tell a
    // layered decoder anything at the start. This order takes the fewest iterations of all six.
    static const size_t ORDER[WS_AR4JA_BLOCK_ROWS] = {2, 0, 1};
    ws_ldpc_matrix_t *matrix =
        ws_ldpc_matrix_new((code.info_blocks + WS_AR4JA_BLOCK_ROWS) * code.block_size);
    for (size_t i = 0; i < WS_AR4JA_BLOCK_ROWS; i++)
        for (size_t quarter = 0; quarter < WS_AR4JA_QUARTERS; quarter++)
            add_rows(matrix, code, ORDER[i], quarter);
    return matrix;
}
