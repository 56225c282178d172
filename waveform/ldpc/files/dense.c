// A matrix that is written out in full.
#include "common/memory.h"
#include "common/text.h"
#include "waveform/ldpc/files/forms.h"

#include <stdlib.h>

typedef struct {
    ws_number_table_t body;
    bool has_sizes, has_column_labels;
    size_t labels; // 1 if each row starts with its number
} layout_t;

static layout_t layout_of(const ws_number_table_t *table) {
    layout_t layout = {.body = *table};
    if (table->row_count > 1) {
        layout.has_sizes = table->rows[0].count == 2 && table->rows[1].count > 2;
        layout.has_column_labels = ws_number_row_counts_up(table, 0);
    }
    if (layout.has_sizes || layout.has_column_labels)
        layout.body = ws_number_table_rest(table);
    layout.labels = ws_first_numbers_count_up(&layout.body);
    return layout;
}

// A table with one mistyped number among many bits still counts, so that the reader can report it.
bool ws_is_dense_matrix(const ws_number_table_t *table) {
    enum { BITS_FOR_A_SLIP = 20 };
    const layout_t layout = layout_of(table);
    size_t bits = 0, others = 0;
    for (size_t row = 0; row < layout.body.row_count; row++)
        for (size_t i = layout.labels; i < layout.body.rows[row].count; i++) {
            const int32_t number = ws_number_row(&layout.body, row)[i];
            if (number < 0)
                return false;
            *(number <= 1 ? &bits : &others) += 1;
        }
    return bits > others * BITS_FOR_A_SLIP;
}

static bool count_ones(const layout_t *layout, size_t *ones, ws_error_t *error) {
    const ws_number_table_t *body = &layout->body;
    for (size_t row = 0; row < body->row_count; row++) {
        if (body->rows[row].cells != body->rows[row].count)
            return ws_fail_row(body, row, error,
                               "a cell has several numbers; write 1 and 0 without a decimal comma, "
                               "and with one kind of separator");
        if (body->rows[row].count != body->rows[0].count)
            return ws_fail_row(body, row, error, "this row has %u entries, but line %u has %u",
                               body->rows[row].count, body->rows[0].line, body->rows[0].count);
        for (size_t i = layout->labels; i < body->rows[row].count; i++) {
            const int32_t number = ws_number_row(body, row)[i];
            if (number > 1)
                return ws_fail_row(body, row, error,
                                   "entry %zu is %d, but a binary matrix has only 0 and 1", i + 1,
                                   number);
            *ones += (size_t)number;
        }
    }
    return true;
}

bool ws_read_dense_matrix(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                          ws_error_t *error) {
    const layout_t layout = layout_of(table);
    const size_t rows = layout.body.row_count, columns = layout.body.rows[0].count - layout.labels;
    size_t ones = 0;
    if (!count_ones(&layout, &ones, error))
        return false;
    const int32_t *sizes = ws_number_row(table, 0);
    if (layout.has_sizes && !((size_t)sizes[0] == rows && (size_t)sizes[1] == columns) &&
        !((size_t)sizes[1] == rows && (size_t)sizes[0] == columns))
        return ws_fail_row(table, 0, error, "the sizes are %d and %d, but %zu rows of %zu follow",
                           sizes[0], sizes[1], rows, columns);
    if (!ws_matrix_reading_start(reading, rows, columns, ones, error))
        return false;
    uint32_t *row_ones = ws_alloc(columns, sizeof *row_ones);
    for (size_t row = 0; row < rows; row++) {
        size_t weight = 0;
        for (uint32_t column = 0; column < columns; column++)
            if (ws_number_row(&layout.body, row)[layout.labels + column])
                row_ones[weight++] = column;
        ws_ldpc_matrix_add_row(reading->matrix, row_ones, weight);
    }
    free(row_ones);
    ws_text_append(reading->description, sizeof reading->description, "a dense matrix%s%s",
                   layout.has_column_labels ? ", below the numbers of its columns" : "",
                   layout.labels ? ", with a number before each row" : "");
    return true;
}
