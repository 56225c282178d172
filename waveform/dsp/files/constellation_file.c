#include "waveform/dsp/files/constellation_file.h"

#include "common/file_notes.h"
#include "waveform/dsp/files/point_columns.h"
#include "waveform/dsp/named_constellations.h"
#include "waveform/dsp/pam.h"

#include <stdlib.h>
#include <string.h>

static void destroy(void *contents) {
    ws_constellation_file_t *file = contents;
    ws_constellation_destroy(file->constellation);
    free(file->points);
    free(file);
}

// 1,024 is taken for a decimal only if other numbers show that the file has decimal commas.
static bool check_commas(const ws_point_columns_t *columns, ws_error_t *error) {
    const ws_csv_grid_row_t *with_comma = NULL;
    bool has_decimal_comma = false, has_point = false;
    for (size_t k = 0; k < 2 * columns->count; k++) {
        const ws_csv_grid_row_t *row = &columns->rows[k / 2];
        const char *cell = ws_csv_cell(row, k % 2 ? columns->q : columns->i);
        const char *comma = strchr(cell, ',');
        with_comma = comma && !with_comma ? row : with_comma;
        has_point |= strchr(cell, '.') != NULL;
        has_decimal_comma |=
            comma && (strspn(comma + 1, "0123456789") != 3 || cell[*cell == '-'] == '0');
    }
    return !with_comma || (has_decimal_comma && !has_point) ||
           ws_fail(error,
                   "line %zu: its comma may mark decimals or thousands; write the numbers without "
                   "commas",
                   with_comma->line);
}

static bool read_point(const ws_point_columns_t *columns, const ws_csv_grid_row_t *row,
                       ws_constellation_point_t *point, ws_error_t *error) {
    const char *i = ws_csv_cell(row, columns->i), *q = ws_csv_cell(row, columns->q);
    if (!ws_complex_parse_cell(i, &point->i, &point->q))
        return ws_fail(error, "line %zu: '%.40s' is no number", row->line, i);
    if (columns->q != WS_NO_POINT_COLUMN && point->q != 0)
        return ws_fail(error, "line %zu: '%.40s' is complex, but there is a column Q", row->line,
                       i);
    return columns->q == WS_NO_POINT_COLUMN || ws_csv_parse_number(q, strlen(q), &point->q) ||
           ws_fail(error, "line %zu: '%.40s' is no number", row->line, q);
}

static bool read_points(const ws_point_columns_t *columns, const uint32_t *labels,
                        ws_constellation_file_t *file, ws_error_t *error) {
    const size_t bits = (size_t)__builtin_ctzll(columns->count);
    file->is_real = true;
    for (size_t k = 0; k < columns->count; k++) {
        ws_constellation_point_t *point = &file->points[labels[k]];
        if (!read_point(columns, &columns->rows[k], point, error))
            return false;
        *point = (ws_constellation_point_t){point->i + 0.0, point->q + 0.0, // so none is -0
                                            ws_label_of_number(labels[k], bits)};
        file->is_real &= point->q == 0;
        for (size_t earlier = 0; earlier < k; earlier++)
            if (file->points[labels[earlier]].i == point->i &&
                file->points[labels[earlier]].q == point->q)
                return ws_fail(error, "line %zu: the point (%g, %g) is also on line %zu",
                               columns->rows[k].line, point->i, point->q,
                               columns->rows[earlier].line);
    }
    return true;
}

static ws_constellation_file_t *file_of(const ws_point_columns_t *columns, ws_error_t *error) {
    ws_constellation_file_t *file = ws_alloc(1, sizeof *file);
    file->count = columns->count;
    file->points = ws_alloc(file->count, sizeof *file->points);
    uint32_t *labels = ws_alloc(file->count, sizeof *labels);
    for (size_t k = 0; k < file->count; k++)
        labels[k] = (uint32_t)k;
    if ((columns->label == WS_NO_POINT_COLUMN ||
         ws_point_columns_labels(columns, columns->label, labels, error)) &&
        check_commas(columns, error) && read_points(columns, labels, file, error))
        file->constellation = ws_constellation_new_with_pam(file->points, file->count, error);
    free(labels);
    if (file->constellation)
        return file;
    destroy(file);
    return NULL;
}

static void *read_file(const char *text, ws_error_t *error) {
    ws_complex_table_t table = ws_complex_table_of(text);
    ws_point_columns_t columns;
    ws_constellation_file_t *file =
        ws_point_columns_find(&columns, &table, error) ? file_of(&columns, error) : NULL;
    if (file && file->is_real && columns.q == WS_NO_POINT_COLUMN && !table.is_complex)
        ws_file_note("read as %zu points on the real axis", file->count);
    free(columns.rows);
    ws_csv_grid_clear(&table.grid);
    return file;
}

static void write_file(const void *contents, FILE *to) {
    const ws_constellation_file_t *file = contents;
    fputs("I,Q\n", to);
    for (size_t k = 0; k < file->count; k++) {
        ws_csv_write_number(file->points[k].i, ',', to);
        ws_csv_write_number(file->points[k].q, '\n', to);
    }
}

const ws_file_format_t ws_constellation_format = {
    .read = read_file, .write = write_file, .destroy = destroy};
