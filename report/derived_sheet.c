#include "report/derived_sheet.h"

#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

size_t ws_sheet_add_column(ws_sheet_t *sheet, const char *name, ws_role_t role) {
    const size_t column = sheet->column_count++;
    sheet->names = ws_grow(sheet->names, column, sizeof *sheet->names);
    sheet->roles = ws_grow(sheet->roles, column, sizeof *sheet->roles);
    sheet->is_set = ws_grow(sheet->is_set, column, sizeof *sheet->is_set);
    sheet->is_own_curve_axis = ws_grow(sheet->is_own_curve_axis, column, sizeof(bool));
    sheet->names[column] = ws_strdup(name);
    sheet->roles[column] = role;
    return column;
}

void ws_sheet_copy_column(ws_sheet_t *sheet, const ws_sheet_t *source, size_t column) {
    const size_t copy = ws_sheet_add_column(sheet, source->names[column], source->roles[column]);
    sheet->is_set[copy] = source->is_set[column];
}

ws_row_t *ws_sheet_add_row(ws_sheet_t *sheet, size_t count, const ws_sheet_t *source,
                           const ws_row_t *row) {
    ws_row_t *added = ws_alloc(1, sizeof *added + sheet->column_count * sizeof(ws_entry_t));
    added->sweep_id = row->sweep_id;
    added->position = row->position;
    for (size_t i = 0; i < sheet->column_count; i++) {
        const size_t from = i < count ? ws_sheet_find(source, sheet->names[i], "") : WS_NO_COLUMN;
        const char *text = ws_row_text(row, from);
        added->entries[i] = (ws_entry_t){ws_row_number(row, from), *text ? ws_strdup(text) : NULL};
    }
    sheet->rows = ws_grow(sheet->rows, sheet->row_count, sizeof(ws_row_t *));
    sheet->rows[sheet->row_count++] = added;
    return added;
}

void ws_sheet_rename_keys(ws_sheet_t *sheet, size_t count) {
    for (size_t key = 0; key < count; key++)
        for (size_t later = count; later < sheet->column_count; later++)
            if (strcasecmp(sheet->names[key], sheet->names[later]) == 0) {
                char name[128];
                snprintf(name, sizeof name, "%s_key", sheet->names[key]);
                free(sheet->names[key]);
                sheet->names[key] = ws_strdup(name);
            }
}

void ws_row_print(ws_row_t *row, size_t column, const char *format, ...) {
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    free(row->entries[column].text);
    row->entries[column] = (ws_entry_t){NAN, *text ? ws_strdup(text) : NULL};
}

void ws_row_set_interval(ws_row_t *row, size_t column, ws_interval_t interval) {
    row->entries[column].number = interval.value;
    row->entries[column + 1].number = interval.low;
    row->entries[column + 2].number = interval.high;
}

ws_interval_t ws_row_interval(const ws_row_t *row, size_t column) {
    return (ws_interval_t){ws_row_number(row, column), ws_row_number(row, column + 1),
                           ws_row_number(row, column + 2)};
}

ws_results_t *ws_results_of_sheet(const ws_sheet_t *sheet) {
    ws_results_t *results =
        ws_results_new_listed((const char *const *)sheet->names, sheet->roles, sheet->column_count);
    for (size_t i = 0; i < sheet->row_count; i++)
        for (size_t column = 0; column < sheet->column_count; column++)
            ws_results_append(results, ws_row_number(sheet->rows[i], column),
                              ws_row_text(sheet->rows[i], column));
    return results;
}
