// Reads sweeps from a database as a table. It needs no model, so results stay readable whatever
// becomes of the model that made them.
#pragma once

#include "coordinator/store/file/database.h"

// What a column holds.
typedef enum {
    WS_ROLE_AXIS,      // a parameter that tells the rows apart
    WS_ROLE_PARAMETER, // any other parameter
    WS_ROLE_RESULT,    // a figure that every model has
    WS_ROLE_FIGURE,    // a figure of one model
    WS_ROLE_HEADLINE,  // a figure that its model has chosen for the table of a run
    WS_ROLE_DETAIL,    // any other figure of such a model
} ws_role_t;

// The histograms and the series start with the axes, and hold only the points that have ended.
typedef enum {
    WS_TABLE_RESULTS,    // a row for each point
    WS_TABLE_HISTOGRAMS, // a row for each bin that is not empty
    WS_TABLE_SERIES,     // a row for each time step
} ws_table_t;

typedef struct {
    const char *text; // "" if there is no value; valid until the next row
    bool is_number;
    double number; // NaN unless it is one
} ws_value_t;

typedef struct ws_results ws_results_t;

// Returns the id of the sweep that was run last, or 0 if there is none.
sqlite3_int64 ws_results_latest_sweep(ws_database_t *database);

// Returns whether the database's format has histograms and time series.
bool ws_results_have_details(ws_database_t *database);

// Which points to read. Zeroed, it stands for all points of the latest sweep.
typedef struct {
    const sqlite3_int64 *sweep_ids;
    size_t sweep_count;
    bool names_sweeps; // in a first column, `sweep_id`
    const char *where; // may be NULL; see conditions.h
} ws_selection_t;

// Fails, saying what to do, if a chosen sweep is damaged. With `with_details` it also checks the
// histograms and time series.
bool ws_results_are_sound(ws_database_t *database, const ws_selection_t *selection,
                          bool with_details, ws_error_t *error);

// Opens a table of the selection. With several sweeps, it has the columns of all. Returns NULL on
// failure, which includes damage; later errors show in ws_database_is_ok.
ws_results_t *ws_results_new(ws_database_t *database, const ws_selection_t *selection,
                             ws_table_t table, ws_error_t *error);

// Creates a table in memory, with these columns and no rows. Its rows have no keys or settings.
ws_results_t *ws_results_new_listed(const char *const *names, const ws_role_t *roles, size_t count);

// Appends the next value of such a table, row by row: a number, or else a text, which may be "".
void ws_results_append(ws_results_t *results, double number, const char *text);

// Closes the table.
void ws_results_destroy(ws_results_t *results);

// Returns the number of columns.
size_t ws_results_column_count(const ws_results_t *results);

// Returns a column's name.
const char *ws_results_name(const ws_results_t *results, size_t column);

// Returns what a column holds.
ws_role_t ws_results_role(const ws_results_t *results, size_t column);

// How a parameter that is no axis got its values. `model` always counts as set.
typedef enum {
    WS_LEFT_ALONE,  // every point has the default
    WS_SET_ALIKE,   // the user has set it, and all rows have the same value
    WS_SET_UNALIKE, // the user has set it, and the rows differ
} ws_choice_t;

// Reads every point's settings, to find out which parameters the user has set.
void ws_results_find_settings(ws_results_t *results);

// Returns whether the user has set a column's parameter. It is WS_LEFT_ALONE for all until
// ws_results_find_settings is called.
ws_choice_t ws_results_setting(const ws_results_t *results, size_t column);

// Moves to the next row. After the last it returns false, and the next call starts again from the
// first.
bool ws_results_next(ws_results_t *results);

// Gives the sweep of the current row, and the position of its point in that sweep.
void ws_results_row_key(const ws_results_t *results, sqlite3_int64 *sweep_id,
                        sqlite3_int64 *position);

// Returns the current row's value in a column.
ws_value_t ws_results_value(ws_results_t *results, size_t column);

// Returns the current row's value in the column of that name, or an empty value if there is no such
// column.
ws_value_t ws_results_named(ws_results_t *results, const char *name);
