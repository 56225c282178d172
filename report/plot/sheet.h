// The results to be plotted, in memory: the columns of the export, and a row for each point.
#pragma once

#include "coordinator/store/results.h"
#include "waveform/model.h"

#include <stdint.h>

#define WS_NO_COLUMN SIZE_MAX

typedef struct {
    double number; // NaN unless it is one
    char *text;    // NULL unless it is text
} ws_entry_t;

typedef struct {
    sqlite3_int64 sweep_id, position;
    const ws_model_t *model; // NULL if it is not at hand; see models.h
    ws_entry_t entries[];
} ws_row_t;

typedef struct {
    char **names;
    ws_role_t *roles;
    bool *is_set;            // whether a user has set this parameter, which is no axis
    bool *is_own_curve_axis; // whether a model's curves run along it; see curve_axis.h
    size_t column_count;
    ws_row_t **rows;
    size_t row_count;
    const ws_model_t **models; // the plug-ins that are loaded, and then all built-in models
    size_t model_count;
} ws_sheet_t;

// Reads the chosen points. Fails if there is none. Clear the sheet also after a failure.
bool ws_sheet_read(ws_sheet_t *sheet, ws_database_t *database, const ws_selection_t *selection,
                   ws_error_t *error);

// Frees what the sheet holds.
void ws_sheet_clear(ws_sheet_t *sheet);

// Gives `part` the rows of the nth kind, counted from 0, or returns false if there are fewer kinds.
// Rows of one kind can share a plot. Each model with default plots is a kind, and the other rows
// are parted by the SNR or the channel's probability that they have. Release `part->rows` with
// free(); the rest is borrowed.
bool ws_sheet_part(const ws_sheet_t *sheet, size_t nth, ws_sheet_t *part);

// Returns the column that is called `name` followed by `suffix`, or WS_NO_COLUMN. The functions
// below take WS_NO_COLUMN as a column without values.
size_t ws_sheet_find(const ws_sheet_t *sheet, const char *name, const char *suffix);

// Returns the row's value in a column, or NaN if it is no number.
double ws_row_number(const ws_row_t *row, size_t column);

// Returns the row's value in a column, or "" if it is no text.
const char *ws_row_text(const ws_row_t *row, size_t column);

// Returns whether two rows have the same value in a column.
bool ws_rows_agree(const ws_row_t *a, const ws_row_t *b, size_t column);

// Returns whether any row has a number in the column.
bool ws_sheet_has_numbers(const ws_sheet_t *sheet, size_t column);

// Returns whether the column is the probability with which a built-in channel spoils a bit.
bool ws_sheet_is_probability(const ws_sheet_t *sheet, size_t column);

// Returns whether the rows differ in the column.
bool ws_sheet_varies(const ws_sheet_t *sheet, size_t column);

// Appends the row's value to `text`, as people read it.
void ws_row_append_value(const ws_row_t *row, size_t column, char *text, size_t size);
