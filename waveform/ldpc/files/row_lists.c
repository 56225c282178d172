// A line for each check, with the columns of its ones. Almost any table of numbers could be taken
// for that, so the lists must use every column, and none twice in a line.
#include "common/memory.h"
#include "common/text.h"
#include "waveform/ldpc/files/forms.h"

#include <stdlib.h>

typedef struct {
    ws_number_table_t lines;
    size_t skipped; // 1 if each line starts with its weight or its number
    bool has_weights;
    int32_t origin; // the first column's number; what lies below it at a line's end is padding
    int32_t greatest;
} lists_t;

static size_t count_from(const ws_number_table_t *table, size_t row, int32_t least) {
    size_t count = table->rows[row].count;
    while (count > 0 && ws_number_row(table, row)[count - 1] < least)
        count--;
    return count;
}

static bool start_with_weights(const ws_number_table_t *table) {
    for (size_t row = 0; row < table->row_count; row++) {
        const size_t weight = (size_t)*ws_number_row(table, row);
        if (weight >= table->rows[row].count || weight + 1 < count_from(table, row, 1) ||
            (weight + 1 != count_from(table, row, 0) && weight + 1 != count_from(table, row, 1)))
            return false;
    }
    return table->row_count > 1;
}

// Returns whether each line starts with its row number. The first columns of a systematic matrix
// count up too, but then each is the least number of its line.
static bool start_with_numbers(const ws_number_table_t *table) {
    bool is_out_of_order = false;
    for (size_t row = 0; row < table->row_count; row++)
        is_out_of_order |= table->rows[row].count > 1 &&
                           ws_number_row(table, row)[0] >= ws_number_row(table, row)[1];
    return is_out_of_order && ws_first_numbers_count_up(table);
}

// Finds whether the columns count from 0 or 1. A 0 is either the first column, or pads lines to
// equal length.
static bool find_origin(lists_t *lists, ws_error_t *error) {
    const ws_number_table_t *table = &lists->lines;
    bool may_be_padded = true, are_rising = true, are_falling = true;
    size_t most_zeros = 0, padded_row = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        const int32_t *numbers = ws_number_row(table, row);
        const size_t count = count_from(table, row, 1);
        size_t zeros = 0;
        for (size_t i = lists->skipped; i < table->rows[row].count; i++) {
            zeros += numbers[i] == 0;
            may_be_padded &= numbers[i] > 0 || (numbers[i] == 0 && i >= count);
            lists->greatest = WS_MAX(lists->greatest, numbers[i]);
            if (i > lists->skipped && i < count)
                *(numbers[i] > numbers[i - 1] ? &are_falling : &are_rising) = false;
        }
        may_be_padded &= table->rows[row].count == table->rows[0].count;
        padded_row = zeros > most_zeros ? row : padded_row;
        most_zeros = WS_MAX(most_zeros, zeros);
    }
    const bool is_padded = may_be_padded && (most_zeros > 1 || are_rising);
    lists->origin = most_zeros == 0 || is_padded;
    return lists->origin == 1 || !may_be_padded || are_falling ||
           ws_fail_row(table, padded_row, error,
                       "the 0 may be a column or padding; put each line in rising order");
}

static bool lay_out(const ws_number_table_t *table, lists_t *lists, ws_error_t *error) {
    *lists = (lists_t){.lines = *table, .has_weights = start_with_weights(table)};
    lists->skipped = lists->has_weights || start_with_numbers(table);
    return find_origin(lists, error);
}

static size_t columns_of(const lists_t *lists) {
    return (size_t)(lists->greatest + 1 - lists->origin);
}

// Sizes above the lists are those of what follows, in either order. A third number, such as the
// greatest weight, may follow them. Programs for progressive edge growth give each a line.
static bool lay_out_below_sizes(const ws_number_table_t *table, lists_t *lists) {
    enum { MOST_NUMBERS = 3 };
    ws_number_table_t rest = ws_number_table_rest(table);
    const int32_t *sizes = ws_number_row(table, 0);
    size_t count = table->rows[0].count;
    for (; table->rows[0].count == 1 && count < MOST_NUMBERS && rest.row_count > 0 &&
           rest.rows[0].count == 1;
         count++)
        rest = ws_number_table_rest(&rest);
    ws_error_t ignored;
    if (count < 2 || count > MOST_NUMBERS || rest.row_count == 0 ||
        !lay_out(&rest, lists, &ignored))
        return false;
    for (size_t side = 0; side < 2; side++)
        if ((size_t)sizes[side] == rest.row_count && (size_t)sizes[1 - side] == columns_of(lists))
            return true;
    return false;
}

// `last_rows` has the last row, from 1, that listed each column.
static bool add_row(const lists_t *lists, size_t row, uint32_t *last_rows, uint32_t *row_ones,
                    ws_ldpc_matrix_t *matrix, ws_error_t *error) {
    const ws_number_table_t *table = &lists->lines;
    const size_t count = count_from(table, row, lists->origin);
    if (table->rows[row].starts_empty != table->rows[0].starts_empty)
        return ws_fail_row(table, table->rows[0].starts_empty ? 0 : row, error,
                           "the first cell is empty");
    size_t weight = 0;
    for (size_t i = lists->skipped; i < count; i++) {
        const int32_t number = ws_number_row(table, row)[i];
        if (number < lists->origin)
            return ws_fail_row(table, row, error, "%d is no column", number);
        const uint32_t column = (uint32_t)(number - lists->origin);
        if (last_rows[column] == row + 1)
            return ws_fail_row(table, row, error, "this check lists column %d twice", number);
        last_rows[column] = (uint32_t)row + 1;
        row_ones[weight++] = column;
    }
    ws_ldpc_matrix_add_row(matrix, row_ones, weight);
    return true;
}

static bool add_rows(const lists_t *lists, ws_ldpc_matrix_t *matrix, ws_error_t *error) {
    uint32_t *last_rows = ws_alloc(matrix->columns, sizeof *last_rows);
    uint32_t *row_ones = ws_alloc(matrix->columns, sizeof *row_ones);
    bool ok = true;
    for (size_t row = 0; ok && row < lists->lines.row_count; row++)
        ok = add_row(lists, row, last_rows, row_ones, matrix, error);
    for (size_t column = 0; ok && column < matrix->columns; column++)
        ok = last_rows[column] > 0 ||
             ws_fail(error, "no check lists column %zu", column + (size_t)lists->origin);
    free(last_rows);
    free(row_ones);
    return ok;
}

// Returns whether the first line looks like sizes that do not fit the lists: one or two numbers,
// above lines that are longer.
static bool has_stray_sizes(const ws_number_table_t *table) {
    if (table->rows[0].count == 1)
        return table->rows[table->row_count - 1].count > 1;
    for (size_t row = 1; row < table->row_count; row++)
        if (table->rows[row].count <= 3)
            return false;
    return table->rows[0].count == 2 && table->row_count > 1 &&
           WS_MIN(ws_number_row(table, 0)[0], ws_number_row(table, 0)[1]) > 1;
}

bool ws_read_row_lists(const ws_number_table_t *table, ws_matrix_reading_t *reading,
                       ws_error_t *error) {
    lists_t lists;
    const bool has_sizes = lay_out_below_sizes(table, &lists);
    if (!has_sizes && has_stray_sizes(table))
        return ws_fail_row(table, 0, error,
                           "these are not the sizes of the lists that follow; if they are a check, "
                           "put a line 'rows columns' above them");
    if (!has_sizes && !lay_out(table, &lists, error))
        return false;
    size_t ones = 0;
    for (size_t row = 0; row < lists.lines.row_count; row++)
        ones += WS_MAX(count_from(&lists.lines, row, lists.origin), lists.skipped) - lists.skipped;
    if (lists.lines.row_count > 1 && ones == lists.lines.row_count * columns_of(&lists))
        return ws_fail(error, "every line has the same numbers");
    ws_text_append(reading->description, sizeof reading->description,
                   "the columns of each check, counted from %d%s%s", lists.origin,
                   lists.has_weights ? ", after its weight"
                   : lists.skipped   ? ", after its number"
                                     : "",
                   has_sizes ? ", below a line of sizes" : "");
    if (ws_number_row_counts_up(&lists.lines, 0))
        ws_text_append(reading->description, sizeof reading->description,
                       ", with line %u as a check and not a heading", lists.lines.rows[0].line);
    return ws_matrix_reading_start(reading, lists.lines.row_count, columns_of(&lists), ones,
                                   error) &&
           add_rows(&lists, reading->matrix, error);
}
