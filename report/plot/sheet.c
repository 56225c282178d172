#include "report/plot/sheet.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/plot/curve_axis.h"
#include "report/plot/models.h"
#include "sweep/axis.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static char *safe_copy(const char *text) {
    char *copy = ws_strdup(text);
    ws_text_blank_controls(copy);
    return copy;
}

static ws_row_t *read_row(ws_results_t *results) {
    const size_t count = ws_results_column_count(results);
    ws_row_t *row = ws_alloc(1, sizeof *row + count * sizeof(ws_entry_t));
    ws_results_row_key(results, &row->sweep_id, &row->position);
    for (size_t i = 0; i < count; i++) {
        const ws_value_t value = ws_results_value(results, i);
        // A large seed stays text, since a double would lose its last digits.
        const bool is_number =
            value.is_number &&
            !(fabs(value.number) > 0x1p53 && strcmp(ws_results_name(results, i), "seed") == 0);
        row->entries[i] = is_number ? (ws_entry_t){value.number, NULL}
                                    : (ws_entry_t){NAN, *value.text ? safe_copy(value.text) : NULL};
    }
    return row;
}

bool ws_sheet_read(ws_sheet_t *sheet, ws_database_t *database, const ws_selection_t *selection,
                   ws_error_t *error) {
    *sheet = (ws_sheet_t){0};
    ws_results_t *results = ws_results_new(database, selection, WS_TABLE_RESULTS, error);
    if (!results)
        return false;
    sheet->column_count = ws_results_column_count(results);
    sheet->names = ws_alloc(sheet->column_count, sizeof *sheet->names);
    sheet->roles = ws_alloc(sheet->column_count, sizeof *sheet->roles);
    sheet->is_set = ws_alloc(sheet->column_count, sizeof *sheet->is_set);
    sheet->is_own_curve_axis = ws_alloc(sheet->column_count, sizeof *sheet->is_own_curve_axis);
    ws_results_find_settings(results);
    for (size_t i = 0; i < sheet->column_count; i++) {
        sheet->is_set[i] = ws_results_setting(results, i) != WS_LEFT_ALONE;
        sheet->names[i] = safe_copy(ws_results_name(results, i));
        sheet->roles[i] = ws_results_role(results, i);
    }
    while (ws_results_next(results)) {
        sheet->rows = ws_grow(sheet->rows, sheet->row_count, sizeof(ws_row_t *));
        sheet->rows[sheet->row_count++] = read_row(results);
    }
    ws_results_destroy(results);
    ws_sheet_find_models(sheet, database);
    ws_find_own_curve_axes(sheet, database);
    return sheet->row_count > 0 || ws_fail(error, "no point meets the conditions");
}

void ws_sheet_clear(ws_sheet_t *sheet) {
    for (size_t i = 0; i < sheet->row_count; i++) {
        for (size_t column = 0; column < sheet->column_count; column++)
            free(sheet->rows[i]->entries[column].text);
        free(sheet->rows[i]);
    }
    for (size_t column = 0; column < sheet->column_count; column++)
        free(sheet->names[column]);
    ws_sheet_release_models(sheet);
    free(sheet->rows);
    free(sheet->names);
    free(sheet->roles);
    free(sheet->is_set);
    free(sheet->is_own_curve_axis);
    *sheet = (ws_sheet_t){0};
}

static bool has_probability(const ws_sheet_t *sheet, const ws_row_t *row, size_t column) {
    return !isnan(ws_row_number(row, column)) &&
           ws_is_channel_probability(row->model, sheet->names[column]);
}

bool ws_sheet_is_probability(const ws_sheet_t *sheet, size_t column) {
    for (size_t i = 0; i < sheet->row_count; i++)
        if (has_probability(sheet, sheet->rows[i], column))
            return true;
    return false;
}

// Rows can share a plot if they are of one kind.
typedef struct {
    const ws_model_t *model; // if it has default plots of its own
    enum { AGAINST_OTHER, AGAINST_ENERGY, AGAINST_SNR, AGAINST_CROSSOVER, AGAINST_ERASURE } axis;
} kind_t;

static kind_t kind_of(const ws_sheet_t *sheet, const ws_row_t *row) {
    if (row->model && row->model->plot_count > 0)
        return (kind_t){.model = row->model};
    if (!isnan(ws_row_number(row, ws_sheet_find(sheet, "ebn0_db", ""))) ||
        !isnan(ws_row_number(row, ws_sheet_find(sheet, "esn0_db", ""))))
        return (kind_t){.axis = AGAINST_ENERGY};
    if (has_probability(sheet, row, ws_sheet_find(sheet, "crossover", "")))
        return (kind_t){.axis = AGAINST_CROSSOVER};
    if (has_probability(sheet, row, ws_sheet_find(sheet, "erasure", "")))
        return (kind_t){.axis = AGAINST_ERASURE};
    const bool has_snr = !isnan(ws_row_number(row, ws_sheet_find(sheet, "snr_db", "")));
    return (kind_t){.axis = has_snr ? AGAINST_SNR : AGAINST_OTHER};
}

bool ws_sheet_part(const ws_sheet_t *sheet, size_t nth, ws_sheet_t *part) {
    kind_t *kinds = NULL; // in the order of their first rows
    size_t kind_count = 0;
    *part = *sheet;
    part->rows = NULL;
    part->row_count = 0;
    for (size_t i = 0; i < sheet->row_count; i++) {
        const kind_t kind = kind_of(sheet, sheet->rows[i]);
        size_t index = 0;
        while (index < kind_count &&
               (kinds[index].model != kind.model || kinds[index].axis != kind.axis))
            index++;
        if (index == kind_count) {
            kinds = ws_grow(kinds, kind_count, sizeof kind);
            kinds[kind_count++] = kind;
        }
        if (index != nth)
            continue;
        part->rows = ws_grow(part->rows, part->row_count, sizeof(ws_row_t *));
        part->rows[part->row_count++] = sheet->rows[i];
    }
    free(kinds);
    return part->row_count > 0;
}

size_t ws_sheet_find(const ws_sheet_t *sheet, const char *name, const char *suffix) {
    const size_t length = strlen(name);
    for (size_t i = 0; i < sheet->column_count; i++)
        if (strncasecmp(sheet->names[i], name, length) == 0 &&
            strcmp(sheet->names[i] + length, suffix) == 0)
            return i;
    return WS_NO_COLUMN;
}

double ws_row_number(const ws_row_t *row, size_t column) {
    return column == WS_NO_COLUMN ? NAN : row->entries[column].number;
}

const char *ws_row_text(const ws_row_t *row, size_t column) {
    return column != WS_NO_COLUMN && row->entries[column].text ? row->entries[column].text : "";
}

bool ws_rows_agree(const ws_row_t *a, const ws_row_t *b, size_t column) {
    const double first = ws_row_number(a, column), second = ws_row_number(b, column);
    return isnan(first) && isnan(second)
               ? strcmp(ws_row_text(a, column), ws_row_text(b, column)) == 0
               : first == second;
}

bool ws_sheet_has_numbers(const ws_sheet_t *sheet, size_t column) {
    for (size_t i = 0; i < sheet->row_count; i++)
        if (!isnan(ws_row_number(sheet->rows[i], column)))
            return true;
    return false;
}

bool ws_sheet_varies(const ws_sheet_t *sheet, size_t column) {
    for (size_t i = 1; i < sheet->row_count; i++)
        if (!ws_rows_agree(sheet->rows[0], sheet->rows[i], column))
            return true;
    return false;
}

void ws_row_append_value(const ws_row_t *row, size_t column, char *text, size_t size) {
    const double number = ws_row_number(row, column);
    ws_text_append(text, size, "%s",
                   isnan(number) ? ws_row_text(row, column) : ws_format_real(number).text);
}
