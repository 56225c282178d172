#include "waveform/ldpc/files/matrix_file.h"

#include "common/file_notes.h"
#include "common/memory.h"
#include "common/text.h"
#include "waveform/ldpc/alist_parts.h"
#include "waveform/ldpc/column_set.h"
#include "waveform/ldpc/files/forms.h"

#include <stdlib.h>
#include <string.h>

static const char ALIST[] = "an alist file";

// An alist file starts with two lines of two numbers, and its first list of weights is longer.
static bool starts_as_alist(const ws_number_table_t *table) {
    return table->row_count > 1 && table->rows[0].count == 2 && table->rows[1].count == 2 &&
           (table->row_count == 2 || table->rows[2].count > 2);
}

static bool read_alist(const char *text, size_t title_line, ws_matrix_reading_t *reading,
                       ws_error_t *error) {
    char *copy = ws_strdup(text), *at = copy;
    for (size_t line = 1; line <= title_line && *at; at++)
        if (*at == '\n')
            line++;
        else
            *at = ' ';
    reading->matrix = ws_alist_read_matrix(copy, error);
    free(copy);
    if (reading->matrix)
        ws_text_append(reading->description, sizeof reading->description, ALIST);
    return reading->matrix != NULL;
}

static bool read_lists(const ws_number_table_t *table, const char *text,
                       ws_matrix_reading_t *reading, ws_error_t *error) {
    if (ws_read_row_lists(table, reading, error))
        return true;
    ws_matrix_reading_clear(reading);
    if (starts_as_alist(table))
        return read_alist(text, table->title_line, reading, error);
    ws_text_append(error->text, sizeof error->text,
                   ". The file was taken as the columns of each check, since it fits no other form "
                   "of a matrix; the shifts of a quasi-cyclic code need a first line 'columns rows "
                   "Z' that fits them");
    return false;
}

static bool read_table(const ws_number_table_t *table, const char *text, const char *banner,
                       ws_matrix_reading_t *reading, ws_error_t *error) {
    if (banner)
        return ws_read_matrix_market(table, banner, reading, error);
    if (starts_as_alist(table))
        return read_lists(table, text, reading, error);
    if (ws_is_base_matrix(table, text))
        return ws_read_base_matrix(table, text, reading, error);
    if (ws_is_dense_matrix(table))
        return ws_read_dense_matrix(table, reading, error);
    if (ws_is_coordinate_list(table))
        return ws_read_coordinate_list(table, reading, error);
    return read_lists(table, text, reading, error);
}

static bool read_any_form(const char *text, ws_matrix_reading_t *reading, ws_error_t *error) {
    if (read_alist(text, 0, reading, error))
        return true;
    const char *banner = strcasestr(text, "%MatrixMarket");
    ws_number_table_t table = {0};
    bool ok = !banner && ws_number_table_read(&table, text, true, error);
    if (!ok) {
        ws_number_table_clear(&table);
        ok = ws_number_table_read(&table, text, false, error);
    }
    ok = ok && read_table(&table, text, banner, reading, error);
    if (ok && table.title_line > 0)
        ws_text_append(reading->description, sizeof reading->description,
                       ", below the words of line %zu", table.title_line);
    ws_number_table_clear(&table);
    return ok;
}

static bool find_rank(const ws_ldpc_matrix_t *matrix, size_t *rank, ws_error_t *error) {
    size_t info_bits = 0;
    ws_ldpc_encoder_t *encoder = ws_alist_encoder(matrix, &info_bits, error);
    *rank = matrix->columns - info_bits;
    ws_ldpc_encoder_destroy(encoder);
    return encoder != NULL;
}

static void transpose(ws_matrix_reading_t *reading) {
    ws_ldpc_matrix_t *transposed = ws_ldpc_matrix_transposed(reading->matrix);
    ws_ldpc_matrix_destroy(reading->matrix);
    reading->matrix = transposed;
}

// Returns whether the matrix's shorter side could be the code's bits, with many redundant checks.
// The code rate in that reading equals the share of redundant checks in the usual one. That share
// is small in published codes (59 of 384 in 10GBASE-T), so a high value suggests extra checks.
static bool may_be_bits(size_t shorter_side, size_t rank) {
    enum { LEAST_RATE_INVERSE = 6 };
    return (shorter_side - rank) * LEAST_RATE_INVERSE >= shorter_side;
}

// Returns whether the rate as written is at least half that of the transpose. A nearly square
// matrix has much the same rate both ways, which is no reason to transpose it.
static bool has_like_rates(size_t rows, size_t columns, size_t rank) {
    return 2 * (uint64_t)(columns - rank) * rows >= (uint64_t)(rows - rank) * columns;
}

static bool is_other_way_round(size_t rows, size_t columns, size_t rank, const char *text) {
    enum { MOST_BITS_FOR_A_CHECK = 100 };
    const int64_t length = ws_stated_number(text, "length");
    if (rank < WS_MIN(rows, columns) && (length == (int64_t)rows || length == (int64_t)columns))
        return length == (int64_t)rows;
    if (rows > columns)
        return !may_be_bits(columns, rank) && !has_like_rates(rows, columns, rank);
    return may_be_bits(rows, rank) && columns > rank * MOST_BITS_FOR_A_CHECK;
}

// Transposes the matrix if need be, so that each row is a check, and sorts each row. If the
// orientation was in doubt, it says so in the description.
static bool orient(ws_matrix_reading_t *reading, const char *text, size_t *rank,
                   ws_error_t *error) {
    const size_t rows = reading->matrix->rows, columns = reading->matrix->columns;
    transpose(reading);
    // The rank is the same both ways, and quicker to find with the fewer rows.
    const bool is_turned = rows > columns && find_rank(reading->matrix, rank, error);
    if (!is_turned) {
        transpose(reading);
        if (!find_rank(reading->matrix, rank, error))
            return false;
    }
    const bool is_in_doubt =
        !reading->is_unsent && (rows > columns || (rows < columns && may_be_bits(rows, *rank)));
    const bool turns = is_in_doubt && is_other_way_round(rows, columns, *rank, text);
    if (turns != is_turned) {
        transpose(reading);
        if (!find_rank(reading->matrix, rank, error)) // it may have no encoder this way round
            return false;
    }
    if (turns)
        ws_text_append(reading->description, sizeof reading->description,
                       strncmp(reading->description, ALIST, strlen(ALIST)) == 0
                           ? ", with the rows first"
                           : ", with rows and columns swapped");
    const size_t other = reading->matrix->rows;
    if (is_in_doubt && *rank < other)
        ws_text_append(reading->description, sizeof reading->description,
                       " (for the other way round, a (%zu, %zu) code, add the line '# length = "
                       "%zu')",
                       other, other - *rank, other);
    return *rank < reading->matrix->columns ||
           ws_fail(error,
                   "read as %s, the %zu rows fix all %zu columns, which leaves no information",
                   reading->description, rows, columns);
}

static void tell_author(const ws_matrix_reading_t *reading, size_t rank) {
    const ws_ldpc_matrix_t *matrix = reading->matrix;
    if (strcmp(reading->description, ALIST) != 0)
        ws_file_note("read as %s: a (%zu, %zu) code with %zu checks of rank %zu",
                     reading->description, matrix->columns, matrix->columns - rank, matrix->rows,
                     rank);
    char *unsent =
        ws_column_set_format(reading->is_unsent, reading->is_unsent ? matrix->columns : 0);
    if (*unsent)
        ws_file_note("by its last line, columns %.200s are not sent, unless the key %s says "
                     "otherwise",
                     unsent, WS_UNSENT_COLUMNS_KEY);
    free(unsent);
}

static void destroy(void *contents) {
    ws_matrix_reading_clear(contents);
    free(contents);
}

static void *read_file(const char *text, ws_error_t *error) {
    ws_matrix_reading_t *reading = ws_alloc(1, sizeof *reading);
    size_t rank = 0;
    if (!read_any_form(text, reading, error) || !orient(reading, text, &rank, error)) {
        destroy(reading);
        return NULL;
    }
    tell_author(reading, rank);
    return reading;
}

static void write_file(const void *contents, FILE *to) {
    const ws_matrix_reading_t *reading = contents;
    char *unsent =
        ws_column_set_format(reading->is_unsent, reading->is_unsent ? reading->matrix->columns : 0);
    if (*unsent)
        fprintf(to, WS_IMPLIED_SETTING_MARK WS_UNSENT_COLUMNS_KEY "=%s\n", unsent);
    free(unsent);
    ws_alist_write_matrix(reading->matrix, to);
}

const ws_file_format_t ws_matrix_file_format = {
    .read = read_file, .write = write_file, .destroy = destroy};
