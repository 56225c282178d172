#include "waveform/ldpc/ccsds/codes.h"

#include "common/memory.h"
#include "waveform/ldpc/ccsds/tables.h"

#include <stdlib.h>

const ws_ccsds_code_t ws_ccsds_codes[] = {
    {WS_CCSDS_AR4JA, 1024, 2048},     {WS_CCSDS_AR4JA, 1024, 1536},
    {WS_CCSDS_AR4JA, 1024, 1280},     {WS_CCSDS_AR4JA, 4096, 8192},
    {WS_CCSDS_AR4JA, 4096, 6144},     {WS_CCSDS_AR4JA, 4096, 5120},
    {WS_CCSDS_AR4JA, 16384, 32768},   {WS_CCSDS_AR4JA, 16384, 24576},
    {WS_CCSDS_AR4JA, 16384, 20480},   {WS_CCSDS_SHORTENED_C2, 7136, 8160},
    {WS_CCSDS_C2, 7156, 8176},        {WS_CCSDS_TELECOMMAND, 64, 128},
    {WS_CCSDS_TELECOMMAND, 128, 256}, {WS_CCSDS_TELECOMMAND, 256, 512}};

enum { MAX_ROW_WEIGHT = 32 };

ws_ar4ja_t ws_ccsds_code_ar4ja(const ws_ccsds_code_t *code) {
    const size_t block_size = (code->coded_bits - code->info_bits) / 2;
    return (ws_ar4ja_t){block_size, code->info_bits / block_size};
}

// The shortened code leaves out C2's first bits, which are zeros, and sends two zeros at its end.
enum { C2_BLOCK_SIZE = 511, C2_SHORTENED_BITS = 18, C2_FILL_BITS = 2 };

// The zeros at the end are in no check, since the receiver discards them.
static ws_ldpc_matrix_t *c2_matrix(const ws_ccsds_code_t *code) {
    const size_t first = code->family == WS_CCSDS_SHORTENED_C2 ? C2_SHORTENED_BITS : 0;
    ws_ldpc_matrix_t *matrix = ws_ldpc_matrix_new(code->coded_bits);
    for (size_t block_row = 0; block_row < WS_C2_BLOCK_ROWS; block_row++)
        for (size_t row = 0; row < C2_BLOCK_SIZE; row++) {
            uint32_t columns[MAX_ROW_WEIGHT];
            size_t count = 0;
            for (size_t i = 0; i < MAX_ROW_WEIGHT; i++) {
                const size_t shift = ws_c2_shifts[block_row][i / 2][i % 2];
                const size_t column = i / 2 * C2_BLOCK_SIZE + (row + shift) % C2_BLOCK_SIZE;
                if (column >= first)
                    columns[count++] = (uint32_t)(column - first);
            }
            ws_ldpc_matrix_add_row(matrix, columns, count);
        }
    return matrix;
}

static ws_ldpc_matrix_t *telecommand_matrix(const ws_ccsds_code_t *code) {
    const size_t size = code->coded_bits / WS_TELECOMMAND_BLOCK_COLUMNS;
    const size_t index = (size_t)__builtin_ctzll(code->coded_bits / 128);
    ws_ldpc_matrix_t *matrix = ws_ldpc_matrix_new(code->coded_bits);
    for (size_t block_row = 0; block_row < WS_TELECOMMAND_BLOCK_ROWS; block_row++)
        for (size_t row = 0; row < size; row++) {
            uint32_t columns[MAX_ROW_WEIGHT];
            size_t count = 0;
            for (size_t block = 0; block < WS_TELECOMMAND_BLOCK_COLUMNS; block++) {
                const int8_t shift = ws_telecommand_shifts[index][block_row][block];
                if (block == block_row)
                    columns[count++] = (uint32_t)(block * size + row);
                if (shift >= 0)
                    columns[count++] = (uint32_t)(block * size + (row + (uint8_t)shift) % size);
            }
            ws_ldpc_matrix_add_row(matrix, columns, count);
        }
    return matrix;
}

ws_ldpc_matrix_t *ws_ccsds_code_matrix(const ws_ccsds_code_t *code) {
    if (code->family == WS_CCSDS_AR4JA)
        return ws_ar4ja_matrix(ws_ccsds_code_ar4ja(code));
    return code->family == WS_CCSDS_TELECOMMAND ? telecommand_matrix(code) : c2_matrix(code);
}

// C2's checks still hold if all bits of a block are inverted. So they leave two choices for each of
// the two parity blocks, one of odd and one of even weight. The standard's generator matrix gives a
// block the parity of those information blocks whose circulant is odd.
ws_ldpc_matrix_t *ws_ccsds_code_encoder_matrix(const ws_ccsds_code_t *code) {
    if (code->family != WS_CCSDS_SHORTENED_C2)
        return NULL;
    ws_ldpc_matrix_t *matrix = c2_matrix(code);
    const uint32_t first_fill = (uint32_t)matrix->columns - C2_FILL_BITS;
    uint32_t *columns = ws_alloc(matrix->columns, sizeof *columns);
    for (size_t j = 0; j < WS_C2_BLOCK_ROWS; j++) {
        size_t count = 0;
        for (uint32_t column = 0; column < first_fill; column++) {
            const size_t block = (column + C2_SHORTENED_BITS) / C2_BLOCK_SIZE;
            if (block < WS_C2_INFO_BLOCKS ? ws_c2_is_odd[j][block] : block == WS_C2_INFO_BLOCKS + j)
                columns[count++] = column;
        }
        ws_ldpc_matrix_add_row(matrix, columns, count);
    }
    free(columns);
    for (uint32_t column = first_fill; column < matrix->columns; column++)
        ws_ldpc_matrix_add_row(matrix, &column, 1);
    return matrix;
}

size_t ws_ccsds_code_leading_bits(const ws_ccsds_code_t *code) {
    return code->family == WS_CCSDS_C2 ? (size_t)WS_C2_INFO_BLOCKS * C2_BLOCK_SIZE
                                       : code->info_bits;
}
