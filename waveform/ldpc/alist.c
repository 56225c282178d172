#include "waveform/ldpc/alist.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/ldpc/alist_parts.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SIDE = WS_MAX_MATRIX_SIDE, MAX_ONES = WS_MAX_MATRIX_ONES };
enum { COLUMNS, ROWS };

static const char *const SIDE_NAMES[] = {"column", "row"};

typedef struct {
    const char *rest;
    size_t line;       // the last that was read
    uint32_t *numbers; // on that line
    size_t count;
    size_t sizes[2], heaviest[2];
    uint32_t *weights[2];
    size_t weight_lines[2];
    ws_error_t *error;
} reader_t;

#define FAIL(reader, ...)                                                                          \
    (ws_error_set((reader)->error, NULL, __VA_ARGS__),                                             \
     ws_error_prefix((reader)->error, "line %zu", (reader)->line), false)

#define GAPS " \t,;\"'[]"

// A semicolon also separates numbers, so it starts a comment only before a word.
static const char *skip_gaps(const char *at) {
    const size_t length = strspn(at, GAPS);
    return at[length] && (strchr("#%", at[length]) ||
                          (memchr(at, ';', length) && isalpha((unsigned char)at[length])))
               ? at + strcspn(at, "\n")
               : at + length;
}

// Reads the numbers of one line. They may be written as MATLAB saves them, as in 1.5500000e+02.
static bool read_line(reader_t *reader) {
    const char *at = skip_gaps(reader->rest);
    reader->line++;
    for (reader->count = 0; *at && *at != '\n'; at = skip_gaps(at)) {
        const size_t length = strcspn(at, GAPS "#%\n");
        char word[32] = "";
        int64_t number = 0;
        memcpy(word, at, WS_MIN(length, sizeof word - 1));
        if (length >= sizeof word || !ws_parse_integer(word, &number) || number < 0 ||
            number >= 1000000000)
            return FAIL(reader, "'%s' is not a whole number from 0 to %d", word, MAX_SIDE);
        if (reader->count == MAX_SIDE)
            return FAIL(reader, "there are more than %d numbers", MAX_SIDE);
        reader->numbers[reader->count++] = (uint32_t)number;
        at += length;
    }
    at += strcspn(at, "\n");
    reader->rest = at + (*at == '\n');
    return true;
}

// Skips empty lines and comments. Leaves no numbers only at the end of the file.
static bool next_line(reader_t *reader) {
    for (reader->count = 0; reader->count == 0 && *reader->rest;)
        if (!read_line(reader))
            return false;
    reader->line += reader->count == 0;
    return true;
}

static bool read_numbers(reader_t *reader, size_t count, const char *what) {
    if (!next_line(reader))
        return false;
    if (reader->count == 0)
        return FAIL(reader, "the file ends before %s", what);
    return reader->count == count ||
           FAIL(reader, "expected %zu numbers, %s, not %zu", count, what, reader->count);
}

static bool read_weights(reader_t *reader, size_t side, size_t *ones) {
    if (!read_numbers(reader, reader->sizes[side],
                      side == ROWS ? "the weights of the rows" : "the weights of the columns"))
        return false;
    reader->weight_lines[side] = reader->line;
    reader->weights[side] = ws_alloc(reader->count, sizeof(uint32_t));
    const size_t most = WS_MIN(reader->heaviest[side], reader->sizes[1 - side]);
    for (size_t i = 0; i < reader->count; i++) {
        *ones += reader->weights[side][i] = reader->numbers[i];
        if (reader->numbers[i] > most)
            return FAIL(reader, "%s %zu has weight %u, but the lines above allow at most %zu",
                        SIDE_NAMES[side], i + 1, reader->numbers[i], most);
    }
    return (*ones > 0 && *ones <= MAX_ONES) ||
           FAIL(reader, "the matrix has %zu ones; it takes 1 to %d", *ones, MAX_ONES);
}

static bool read_heading(reader_t *reader) {
    if (!read_numbers(reader, 2, "the counts of columns and rows"))
        return false;
    for (size_t side = COLUMNS; side <= ROWS; side++) {
        reader->sizes[side] = reader->numbers[side];
        if (reader->sizes[side] == 0 || reader->sizes[side] > MAX_SIDE)
            return FAIL(reader, "a matrix takes 1 to %d %ss", MAX_SIDE, SIDE_NAMES[side]);
    }
    if (!read_numbers(reader, 2, "the greatest weights of a column and a row"))
        return false;
    reader->heaviest[COLUMNS] = reader->numbers[COLUMNS];
    reader->heaviest[ROWS] = reader->numbers[ROWS];
    size_t ones[2] = {0};
    return read_weights(reader, COLUMNS, &ones[COLUMNS]) &&
           read_weights(reader, ROWS, &ones[ROWS]) &&
           (ones[COLUMNS] == ones[ROWS] ||
            FAIL(reader, "the rows' weights add up to %zu, but the columns' on line %zu to %zu",
                 ones[ROWS], reader->weight_lines[COLUMNS], ones[COLUMNS]));
}

static int compare(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

// Reads the next list of ones, and leaves its numbers in rising order, counted from 0. It skips
// lines that are all padding, which belong to a weight of 0.
static bool next_list(reader_t *reader) {
    size_t count = 0;
    do {
        if (!next_line(reader))
            return false;
        for (size_t i = 0; i < reader->count; i++)
            if (reader->numbers[i] > 0)
                reader->numbers[count++] = reader->numbers[i] - 1;
    } while (count == 0 && reader->count > 0);
    reader->count = count;
    qsort(reader->numbers, count, sizeof(uint32_t), compare);
    return true;
}

static bool read_list(reader_t *reader, size_t side, size_t index) {
    const char *name = SIDE_NAMES[side], *other = SIDE_NAMES[1 - side];
    const size_t weight = reader->weights[side][index];
    reader->count = 0;
    if (weight > 0 && !next_list(reader))
        return false;
    if (weight > 0 && reader->count == 0)
        return FAIL(reader, "the file ends before the list of %s %zu", name, index + 1);
    if (reader->count != weight)
        return FAIL(
            reader,
            "the list of %s %zu has length %zu, but line %zu gives it weight %zu; its numbers "
            "count from 1",
            name, index + 1, reader->count, reader->weight_lines[side], weight);
    for (size_t i = 0; i < weight; i++) {
        const size_t number = (size_t)reader->numbers[i] + 1;
        if (number > reader->sizes[1 - side])
            return FAIL(reader, "%s %zu lists %s %zu, but there are only %zu", name, index + 1,
                        other, number, reader->sizes[1 - side]);
        if (i > 0 && reader->numbers[i] == reader->numbers[i - 1])
            return FAIL(reader, "%s %zu lists %s %zu twice", name, index + 1, other, number);
    }
    return true;
}

// Checks the rows' lists against the matrix that the columns' lists gave. Both have the same number
// of ones, so it is enough that each one in a row's list is in the matrix.
static bool check_rows(reader_t *reader, const ws_ldpc_matrix_t *matrix) {
    for (size_t row = 0; row < matrix->rows; row++) {
        if (!read_list(reader, ROWS, row))
            return false;
        for (size_t i = 0; i < reader->count; i++)
            if (!bsearch(&reader->numbers[i], ws_ldpc_row(matrix, row),
                         ws_ldpc_row_weight(matrix, row), sizeof(uint32_t), compare))
                return FAIL(reader, "row %zu lists column %u, whose own list lacks that row",
                            row + 1, reader->numbers[i] + 1);
    }
    return next_list(reader) &&
           (reader->count == 0 || FAIL(reader, "there is more after the last row"));
}

static ws_ldpc_matrix_t *read_lists(reader_t *reader) {
    ws_ldpc_matrix_t *by_column = ws_ldpc_matrix_new(reader->sizes[ROWS]);
    while (by_column->rows < reader->sizes[COLUMNS] && read_list(reader, COLUMNS, by_column->rows))
        ws_ldpc_matrix_add_row(by_column, reader->numbers, reader->count);
    ws_ldpc_matrix_t *matrix =
        by_column->rows == reader->sizes[COLUMNS] ? ws_ldpc_matrix_transposed(by_column) : NULL;
    ws_ldpc_matrix_destroy(by_column);
    if (matrix && check_rows(reader, matrix))
        return matrix;
    ws_ldpc_matrix_destroy(matrix);
    return NULL;
}

ws_ldpc_matrix_t *ws_alist_read_matrix(const char *text, ws_error_t *error) {
    reader_t reader = {
        .rest = text, .numbers = ws_alloc(MAX_SIDE, sizeof(uint32_t)), .error = error};
    ws_ldpc_matrix_t *matrix = read_heading(&reader) ? read_lists(&reader) : NULL;
    free(reader.numbers);
    free(reader.weights[COLUMNS]);
    free(reader.weights[ROWS]);
    return matrix;
}

// The first attempt that succeeds decides which columns carry the information, so a change to the
// order of the attempts would change results.
ws_ldpc_encoder_t *ws_alist_encoder(const ws_ldpc_matrix_t *matrix, size_t *info_bits,
                                    ws_error_t *error) {
    const size_t leading = matrix->columns - WS_MIN(matrix->rows, matrix->columns);
    ws_ldpc_encoder_t *encoder = ws_ldpc_encoder_new(matrix, leading, error);
    if (!encoder && leading > 0)
        encoder = ws_ldpc_encoder_new(matrix, 0, error);
    if (!encoder)
        encoder = ws_ldpc_encoder_of_redundant(matrix, error);
    if (encoder)
        ws_ldpc_encoder_info_columns(encoder, info_bits);
    return encoder;
}

static bool derive_encoder(ws_alist_code_t *code, ws_error_t *error) {
    const ws_ldpc_matrix_t *matrix = code->matrix;
    code->encoder = ws_alist_encoder(matrix, &code->info_bits, error);
    if (!code->encoder)
        return false;
    return code->info_bits > 0 ||
           ws_fail(error,
                   "line 1: the %zu rows fix all %zu columns, which leaves no information; the "
                   "columns come first in an alist file",
                   matrix->rows, matrix->columns);
}

static void destroy(void *contents) {
    ws_alist_code_t *code = contents;
    ws_ldpc_encoder_destroy(code->encoder);
    ws_ldpc_matrix_destroy(code->matrix);
    free(code);
}

static void *read_code(const char *text, ws_error_t *error) {
    ws_alist_code_t *code = ws_alloc(1, sizeof *code);
    code->matrix = ws_alist_read_matrix(text, error);
    if (code->matrix && derive_encoder(code, error))
        return code;
    destroy(code);
    return NULL;
}

void ws_alist_write_matrix(const ws_ldpc_matrix_t *matrix, FILE *to) {
    ws_ldpc_matrix_t *by_column = ws_ldpc_matrix_transposed(matrix);
    const ws_ldpc_matrix_t *const sides[] = {by_column, matrix};
    fprintf(to, "%zu %zu\n%zu %zu\n", matrix->columns, matrix->rows,
            ws_ldpc_matrix_heaviest_row(by_column), ws_ldpc_matrix_heaviest_row(matrix));
    for (size_t side = COLUMNS; side <= ROWS; side++)
        for (size_t i = 0; i < sides[side]->rows; i++)
            fprintf(to, "%zu%c", ws_ldpc_row_weight(sides[side], i),
                    i + 1 < sides[side]->rows ? ' ' : '\n');
    for (size_t side = COLUMNS; side <= ROWS; side++)
        for (size_t i = 0; i < sides[side]->rows; i++) {
            for (size_t j = 0; j < ws_ldpc_row_weight(sides[side], i); j++)
                fprintf(to, j ? " %u" : "%u", ws_ldpc_row(sides[side], i)[j] + 1);
            fputc('\n', to);
        }
    ws_ldpc_matrix_destroy(by_column);
}

static void write_code(const void *contents, FILE *to) {
    ws_alist_write_matrix(((const ws_alist_code_t *)contents)->matrix, to);
}

const ws_file_format_t ws_alist_format = {
    .read = read_code, .write = write_code, .destroy = destroy};
