// The chosen results in memory: a row for each point.
#pragma once

#include "coordinator/store/results.h"

#include <stdint.h>

#define WS_NO_COLUMN SIZE_MAX

typedef struct {
    double number; // NaN unless it is one
    char *text;    // NULL unless it is text
} ws_entry_t;

typedef struct {
    sqlite3_int64 sweep_id, position;
    ws_entry_t entries[];
} ws_row_t;

typedef struct {
    char **names;
    ws_role_t *roles;
    bool *is_set;            // by a user, for a parameter that is no axis
    bool *is_own_curve_axis; // of a user's own model: its error rates fall as this rises
    size_t column_count;
    ws_row_t **rows;
    size_t row_count;
} ws_sheet_t;

// Fails if no point is chosen. Clear it either way.
bool ws_sheet_read(ws_sheet_t *sheet, ws_database_t *database, const ws_selection_t *selection,
                   ws_error_t *error);
void ws_sheet_clear(ws_sheet_t *sheet);

// Rows whose models share no plot are of different kinds: networks, and links against one SNR or
// another. `part` gets the rows of the nth kind that occurs, and borrows all else. Returns false if
// there is none. Otherwise release `part->rows` with free().
bool ws_sheet_part(const ws_sheet_t *sheet, size_t nth, ws_sheet_t *part);

// The column whose name is the two parts together, or WS_NO_COLUMN.
size_t ws_sheet_find(const ws_sheet_t *sheet, const char *name, const char *suffix);

// All of these take WS_NO_COLUMN as one that is empty.
double ws_row_number(const ws_row_t *row, size_t column);
const char *ws_row_text(const ws_row_t *row, size_t column); // "" unless it is text
bool ws_rows_agree(const ws_row_t *a, const ws_row_t *b, size_t column);
bool ws_sheet_has_numbers(const ws_sheet_t *sheet, size_t column);
bool ws_sheet_varies(const ws_sheet_t *sheet, size_t column);

// Appends a value as people read it. Nothing if it is empty.
void ws_row_append_value(const ws_row_t *row, size_t column, char *text, size_t size);
