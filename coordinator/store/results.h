// A sweep in a database, as a table. It needs no model, so results stay readable whatever becomes
// of the model that made them.
#pragma once

#include "coordinator/store/file/database.h"

typedef enum {
    WS_ROLE_AXIS, // a parameter that tells the rows apart
    WS_ROLE_PARAMETER,
    WS_ROLE_RESULT, // of every model
    WS_ROLE_FIGURE, // of one model
    // Of a model that chooses what a run shows.
    WS_ROLE_HEADLINE,
    WS_ROLE_DETAIL,
} ws_role_t;

typedef enum {
    WS_TABLE_RESULTS, // a row for each point
    // After the axes of the points that have ended:
    WS_TABLE_HISTOGRAMS, // a row for each bin that is not empty
    WS_TABLE_SERIES,
} ws_table_t;

typedef struct {
    const char *text; // "" if there is no value; valid until the next row
    bool is_number;
    double number; // NaN unless it is one
} ws_value_t;

typedef struct ws_results ws_results_t;

sqlite3_int64 ws_results_latest_sweep(ws_database_t *database); // 0 if there is none

bool ws_results_have_details(ws_database_t *database); // histograms and series; not in old formats

// Zeroed, it stands for all points of the latest sweep.
typedef struct {
    const sqlite3_int64 *sweep_ids;
    size_t sweep_count;
    bool names_sweeps; // in a first column, `sweep_id`
    const char *where; // may be NULL; see conditions.h
} ws_selection_t;

// Fails, saying what to do, if a chosen sweep is damaged. Its histograms and series may count too.
bool ws_results_are_sound(ws_database_t *database, const ws_selection_t *selection,
                          bool with_details, ws_error_t *error);

// Several sweeps have the columns of all. Returns NULL on failure, which includes damage; later
// errors show in ws_database_is_ok.
ws_results_t *ws_results_new(ws_database_t *database, const ws_selection_t *selection,
                             ws_table_t table, ws_error_t *error);
void ws_results_destroy(ws_results_t *results);

size_t ws_results_column_count(const ws_results_t *results);
const char *ws_results_name(const ws_results_t *results, size_t column);
ws_role_t ws_results_role(const ws_results_t *results, size_t column);

// Of a parameter that is no axis: whether it is the model, or a user has set it away from its
// default, and whether it then has one value in all rows.
typedef enum { WS_LEFT_ALONE, WS_SET_ALIKE, WS_SET_UNALIKE } ws_choice_t;

// All are WS_LEFT_ALONE until this is called. It reads every point's settings.
void ws_results_find_settings(ws_results_t *results);
ws_choice_t ws_results_setting(const ws_results_t *results, size_t column);

// Moves to the next row. After the last it returns false, and starts again.
bool ws_results_next(ws_results_t *results);

void ws_results_row_key(const ws_results_t *results, sqlite3_int64 *sweep_id,
                        sqlite3_int64 *position);

ws_value_t ws_results_value(ws_results_t *results, size_t column);
ws_value_t ws_results_named(ws_results_t *results, const char *name); // none if no such column
