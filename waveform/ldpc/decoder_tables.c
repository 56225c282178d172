#include "waveform/ldpc/decoder_tables.h"

#include "common/memory.h"

#include <stdlib.h>

static void choose_samples(ws_ldpc_decoder_tables_t *tables, const ws_ldpc_matrix_t *matrix) {
    uint32_t *weights = ws_alloc(matrix->columns, sizeof *weights);
    uint32_t *heavier = ws_alloc(matrix->columns, sizeof *heavier);
    size_t heavier_count = 0;
    for (size_t one = 0; one < ws_ldpc_matrix_ones(matrix); one++)
        weights[matrix->ones[one]]++;
    for (uint32_t column = 0; column < matrix->columns; column++)
        if (weights[column] > 1)
            heavier[heavier_count++] = column;
    for (size_t i = 0; i < WS_LDPC_SAMPLE_COLUMNS; i++)
        tables->sample_columns[i] = heavier[i * heavier_count / WS_LDPC_SAMPLE_COLUMNS];
    free(weights);
    free(heavier);
}

static void find_groups(ws_ldpc_decoder_tables_t *tables, const ws_ldpc_matrix_t *matrix) {
    size_t *rows_to_last_one = ws_alloc(matrix->columns, sizeof *rows_to_last_one);
    for (size_t row = 0, first = 0; row < matrix->rows; row++) {
        bool fits = ws_ldpc_row_weight(matrix, row) == ws_ldpc_row_weight(matrix, first);
        for (size_t one = matrix->starts[row]; one < matrix->starts[row + 1]; one++) {
            fits &= rows_to_last_one[matrix->ones[one]] <= first;
            rows_to_last_one[matrix->ones[one]] = row + 1;
        }
        if (!fits)
            first = row;
        if (row + 1 - first == WS_LDPC_GROUP_ROWS) {
            tables->starts_group[first] = true;
            first = row + 1;
        }
    }
    free(rows_to_last_one);
}

static void find_spans(ws_ldpc_decoder_tables_t *tables, const ws_ldpc_matrix_t *matrix) {
    size_t *rows_to_last_one = ws_alloc(matrix->columns, sizeof *rows_to_last_one);
    for (size_t row = 0; row < matrix->rows; row++) {
        const size_t weight = ws_ldpc_row_weight(matrix, row);
        bool fits = row > 0 && weight == ws_ldpc_row_weight(matrix, row - 1);
        for (size_t one = matrix->starts[row]; one < matrix->starts[row + 1]; one++) {
            fits &= rows_to_last_one[matrix->ones[one]] < row;
            rows_to_last_one[matrix->ones[one]] = row + 1;
        }
        if (!fits) {
            tables->spans = ws_grow(tables->spans, tables->span_count, sizeof *tables->spans);
            tables->spans[tables->span_count++].weight = (uint32_t)weight;
        }
        tables->spans[tables->span_count - 1].rows++;
    }
    free(rows_to_last_one);
}

static void scale_columns(ws_ldpc_decoder_tables_t *tables, const ws_ldpc_matrix_t *matrix) {
    tables->scaled_columns = ws_alloc(ws_ldpc_matrix_ones(matrix), sizeof *tables->scaled_columns);
    for (size_t one = 0; one < ws_ldpc_matrix_ones(matrix); one++)
        tables->scaled_columns[one] = matrix->ones[one] * WS_LDPC_COLUMN_SCALE;
}

ws_ldpc_decoder_tables_t *ws_ldpc_decoder_tables_new(const ws_ldpc_matrix_t *matrix) {
    ws_ldpc_decoder_tables_t *tables = ws_alloc(1, sizeof *tables);
    tables->starts_group = ws_alloc(matrix->rows, sizeof *tables->starts_group);
    choose_samples(tables, matrix);
    find_groups(tables, matrix);
    find_spans(tables, matrix);
    scale_columns(tables, matrix);
    tables->diagonals = ws_ldpc_diagonals_new(matrix);
    return tables;
}

void ws_ldpc_decoder_tables_destroy(ws_ldpc_decoder_tables_t *tables) {
    if (!tables)
        return;
    free(tables->starts_group);
    free(tables->spans);
    free(tables->scaled_columns);
    ws_ldpc_diagonals_destroy(tables->diagonals);
    free(tables);
}
