#include "report/plot/sheet.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/plot/curve_axis.h"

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
        row->entries[i] = (ws_entry_t){
            value.number, !value.is_number && *value.text ? safe_copy(value.text) : NULL};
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
    free(sheet->rows);
    free(sheet->names);
    free(sheet->roles);
    free(sheet->is_set);
    free(sheet->is_own_curve_axis);
    *sheet = (ws_sheet_t){0};
}

bool ws_sheet_part(const ws_sheet_t *sheet, size_t nth, ws_sheet_t *part) {
    enum { NETWORK, AGAINST_SNR, AGAINST_ENERGY, OTHER, KINDS };
    const size_t model = ws_sheet_find(sheet, "model", ""),
                 snr = ws_sheet_find(sheet, "snr_db", ""),
                 ebn0 = ws_sheet_find(sheet, "ebn0_db", ""),
                 esn0 = ws_sheet_find(sheet, "esn0_db", "");
    size_t places[KINDS] = {0}, kind_count = 0; // from 1, in the order of their first rows
    *part = *sheet;
    part->rows = NULL;
    part->row_count = 0;
    for (size_t i = 0; i < sheet->row_count; i++) {
        ws_row_t *row = sheet->rows[i];
        const bool has_energy =
            !isnan(ws_row_number(row, ebn0)) || !isnan(ws_row_number(row, esn0));
        size_t *place = &places[strcmp(ws_row_text(row, model), "cell") == 0 ? NETWORK
                                : has_energy                                 ? AGAINST_ENERGY
                                : !isnan(ws_row_number(row, snr))            ? AGAINST_SNR
                                                                             : OTHER];
        *place = *place ? *place : ++kind_count;
        if (*place != nth + 1)
            continue;
        part->rows = ws_grow(part->rows, part->row_count, sizeof(ws_row_t *));
        part->rows[part->row_count++] = row;
    }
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
