#include "coordinator/store/results.h"

#include "common/memory.h"
#include "common/text.h"
#include "coordinator/store/checks/integrity.h"
#include "coordinator/store/conditions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char *name;
    ws_role_t role;
    ws_choice_t setting;
    ws_number_text_t digits;
} column_t;

struct ws_results {
    ws_database_t *database;
    column_t *columns;
    size_t column_count;
    char *filter; // on `outcomes`, in SQL
    sqlite3_stmt *rows;

    // A table in memory has no database, and owns the texts of these values.
    ws_value_t *listed;
    size_t listed_count, listed_end; // the values so far; the end of the current row
};

static const ws_value_t NO_VALUE = {"", false, NAN};

static void add_column(ws_results_t *results, const char *name, ws_role_t role) {
    results->columns = ws_grow(results->columns, results->column_count, sizeof(column_t));
    results->columns[results->column_count++] = (column_t){.name = ws_strdup(name), .role = role};
}

static ws_role_t role_named(const char *name) {
    static const char *const NAMES[] = {"axis",   "parameter", "result",
                                        "figure", "headline",  "detail"};
    for (size_t role = 0; role < WS_COUNT_OF(NAMES); role++)
        if (strcmp(name, NAMES[role]) == 0)
            return (ws_role_t)role;
    return WS_ROLE_FIGURE;
}

// `read` gives names and roles.
static void read_columns(ws_results_t *results, sqlite3_stmt *read) {
    while (ws_database_step(results->database, read))
        add_column(results, ws_database_text(read, 0), role_named(ws_database_text(read, 1)));
    sqlite3_finalize(read);
}

// Merges the columns of several sweeps. The parameters still come first, and `stop_reason` and
// `digest` last. A column that is an axis in any sweep is an axis of the table.
static void add_sweep_columns(ws_results_t *results, const char *ids) {
    read_columns(results,
                 ws_database_prepare(results->database,
                                     "SELECT name, iif(max(role = 'axis'), 'axis', max(role)) FROM"
                                     " sweep_columns WHERE sweep_id IN (%s) GROUP BY name ORDER BY"
                                     " name IN ('stop_reason', 'digest') - max(role IN ('axis',"
                                     " 'parameter')), min(sweep_id * 1000000 + position)",
                                     ids));
}

static void keep_axes(ws_results_t *results) {
    size_t kept = 0;
    for (size_t i = 0; i < results->column_count; i++)
        if (results->columns[i].role == WS_ROLE_AXIS)
            results->columns[kept++] = results->columns[i];
        else
            free(results->columns[i].name);
    results->column_count = kept;
}

bool ws_results_have_details(ws_database_t *database) {
    return ws_database_format(database) >= WS_FORMAT_WITH_DETAILS;
}

static bool add_detail_columns(ws_results_t *results, const char *ids, ws_table_t table,
                               ws_error_t *error) {
    static const char *const BIN_COLUMNS[] = {"name", "low", "high", "count", "cumulative_share"};
    if (!ws_results_have_details(results->database))
        return ws_fail(error, "the database is from a wavesweep that kept no histograms or series");
    keep_axes(results);
    if (table == WS_TABLE_HISTOGRAMS) {
        for (size_t i = 0; i < WS_COUNT_OF(BIN_COLUMNS); i++)
            add_column(results, BIN_COLUMNS[i], WS_ROLE_DETAIL);
        return true;
    }
    const size_t axis_count = results->column_count;
    read_columns(results, ws_database_prepare(results->database,
                                              "SELECT name, 'detail' FROM time_series_columns"
                                              " WHERE sweep_id IN (%s) GROUP BY name"
                                              " ORDER BY min(sweep_id * 1000000 + position)",
                                              ids));
    return results->column_count > axis_count ||
           ws_fail(error, "no model in sweep %.100s has a time series", ids);
}

static bool add_conditions(const ws_results_t *results, const char *where, sqlite3_str *sql,
                           ws_error_t *error) {
    const char **names = ws_alloc(results->column_count, sizeof *names);
    for (size_t i = 0; i < results->column_count; i++)
        names[i] = results->columns[i].name;
    const bool ok = !where || ws_conditions_to_sql(results->database, where, names,
                                                   results->column_count, sql, error);
    free(names);
    return ok;
}

static void prepare_rows(ws_results_t *results, const char *filter, ws_table_t table) {
    sqlite3_str *names = sqlite3_str_new(NULL);
    for (size_t i = 0; i < results->column_count; i++)
        sqlite3_str_appendf(names, "%s.\"%w\", ",
                            table == WS_TABLE_RESULTS || results->columns[i].role == WS_ROLE_AXIS
                                ? "outcomes"
                                : "lines",
                            results->columns[i].name);
    char *list = sqlite3_str_finish(names);
    if (table == WS_TABLE_RESULTS)
        results->rows = ws_database_prepare(
            results->database,
            "SELECT %s sweep_id, position FROM outcomes WHERE %s ORDER BY sweep_id, position", list,
            filter);
    else
        results->rows = ws_database_prepare(
            results->database,
            "SELECT %s sweep_id, position FROM %s AS lines JOIN outcomes USING (sweep_id, position)"
            " WHERE %s AND outcomes." WS_SQL_HAS_ENDED " ORDER BY sweep_id, position, lines.line",
            list, table == WS_TABLE_HISTOGRAMS ? "histograms" : "time_series", filter);
    sqlite3_free(list);
}

sqlite3_int64 ws_results_latest_sweep(ws_database_t *database) {
    return ws_database_integer(database, "SELECT id FROM sweeps ORDER BY run_order DESC LIMIT 1");
}

static sqlite3_int64 chosen_id(ws_database_t *database, const ws_selection_t *selection,
                               size_t nth) {
    return selection->sweep_count ? selection->sweep_ids[nth] : ws_results_latest_sweep(database);
}

static bool has_sweep(ws_database_t *database, sqlite3_int64 id) {
    return ws_database_integer(database, "SELECT 1 FROM sweep_columns WHERE sweep_id = %lld", id);
}

// All rows count, whatever the conditions, since damage could make a row fail them.
bool ws_results_are_sound(ws_database_t *database, const ws_selection_t *selection,
                          bool with_details, ws_error_t *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < WS_MAX(selection->sweep_count, 1); i++) {
        const sqlite3_int64 id = chosen_id(database, selection, i);
        ok = !has_sweep(database, id) || ws_integrity_require(database, id, with_details, error);
    }
    return ok;
}

// Returns the ids with commas between them, or NULL if a sweep is missing. Release with
// sqlite3_free.
static char *list_ids(ws_database_t *database, const ws_selection_t *selection, ws_error_t *error) {
    sqlite3_str *ids = sqlite3_str_new(NULL);
    for (size_t i = 0; i < WS_MAX(selection->sweep_count, 1); i++) {
        const sqlite3_int64 id = chosen_id(database, selection, i);
        if (!has_sweep(database, id)) {
            ws_error_set(error, NULL,
                         id ? "the database has no sweep %lld" : "the database holds no results",
                         id);
            sqlite3_free(sqlite3_str_finish(ids));
            return NULL;
        }
        sqlite3_str_appendf(ids, "%s%lld", i ? ", " : "", id);
    }
    return sqlite3_str_finish(ids);
}

static bool open_rows(ws_results_t *results, const ws_selection_t *selection, const char *ids,
                      ws_table_t table, ws_error_t *error) {
    if (selection->names_sweeps)
        add_column(results, "sweep_id", WS_ROLE_AXIS);
    add_sweep_columns(results, ids);
    sqlite3_str *sql = sqlite3_str_new(NULL);
    sqlite3_str_appendf(sql, "sweep_id IN (%s)", ids);
    const bool ok = add_conditions(results, selection->where, sql, error) &&
                    (table == WS_TABLE_RESULTS || add_detail_columns(results, ids, table, error));
    results->filter = sqlite3_str_finish(sql);
    if (ok)
        prepare_rows(results, results->filter, table);
    return ok;
}

ws_results_t *ws_results_new(ws_database_t *database, const ws_selection_t *selection,
                             ws_table_t table, ws_error_t *error) {
    ws_results_t *results = ws_alloc(1, sizeof *results);
    results->database = database;
    char *ids = list_ids(database, selection, error);
    const bool ok = ids &&
                    ws_results_are_sound(database, selection, table != WS_TABLE_RESULTS, error) &&
                    open_rows(results, selection, ids, table, error);
    sqlite3_free(ids);
    if (ws_database_is_ok(database, error) && ok)
        return results;
    ws_results_destroy(results);
    return NULL;
}

ws_results_t *ws_results_new_listed(const char *const *names, const ws_role_t *roles,
                                    size_t count) {
    ws_results_t *results = ws_alloc(1, sizeof *results);
    for (size_t i = 0; i < count; i++)
        add_column(results, names[i], roles[i]);
    return results;
}

void ws_results_append(ws_results_t *results, double number, const char *text) {
    const bool is_number = isfinite(number);
    results->listed = ws_grow(results->listed, results->listed_count, sizeof(ws_value_t));
    results->listed[results->listed_count++] =
        (ws_value_t){ws_strdup(is_number ? ws_format_real(number).text : text), is_number,
                     is_number ? number : NAN};
}

void ws_results_destroy(ws_results_t *results) {
    if (!results)
        return;
    for (size_t i = 0; i < results->listed_count; i++)
        free((char *)results->listed[i].text);
    free(results->listed);
    for (size_t i = 0; i < results->column_count; i++)
        free(results->columns[i].name);
    free(results->columns);
    sqlite3_free(results->filter);
    sqlite3_finalize(results->rows);
    free(results);
}

size_t ws_results_column_count(const ws_results_t *results) {
    return results->column_count;
}

const char *ws_results_name(const ws_results_t *results, size_t column) {
    return results->columns[column].name;
}

ws_role_t ws_results_role(const ws_results_t *results, size_t column) {
    return results->columns[column].role;
}

// Settings are lines of KEY=VALUE.
static bool is_among(const char *name, const char *settings) {
    const size_t length = strlen(name);
    for (const char *at = settings; (at = strstr(at, name)); at += length)
        if ((at == settings || at[-1] == '\n') && at[length] == '=')
            return true;
    return false;
}

void ws_results_find_settings(ws_results_t *results) {
    column_t *const end = results->columns + results->column_count;
    sqlite3_stmt *read =
        ws_database_prepare(results->database,
                            "SELECT 'model=' || char(10) || settings FROM points WHERE id IN"
                            " (SELECT point_id FROM outcomes WHERE %s)",
                            results->filter);
    while (ws_database_step(results->database, read))
        for (column_t *column = results->columns; column < end; column++)
            if (column->role == WS_ROLE_PARAMETER && column->setting == WS_LEFT_ALONE &&
                is_among(column->name, ws_database_text(read, 0)))
                column->setting = WS_SET_ALIKE;
    sqlite3_finalize(read);
    for (column_t *column = results->columns; column < end; column++)
        if (column->setting == WS_SET_ALIKE &&
            ws_database_integer(
                results->database,
                "SELECT count(DISTINCT coalesce(\"%w\", '')) FROM outcomes WHERE %s", column->name,
                results->filter) > 1)
            column->setting = WS_SET_UNALIKE;
}

ws_choice_t ws_results_setting(const ws_results_t *results, size_t column) {
    return results->columns[column].setting;
}

bool ws_results_next(ws_results_t *results) {
    if (results->database)
        return ws_database_step(results->database, results->rows);
    const bool has_row = results->listed_end < results->listed_count;
    results->listed_end = has_row ? results->listed_end + results->column_count : 0;
    return has_row;
}

void ws_results_row_key(const ws_results_t *results, sqlite3_int64 *sweep_id,
                        sqlite3_int64 *position) {
    *sweep_id = sqlite3_column_int64(results->rows, (int)results->column_count);
    *position = sqlite3_column_int64(results->rows, (int)results->column_count + 1);
}

ws_value_t ws_results_value(ws_results_t *results, size_t column) {
    if (!results->database)
        return results->listed[results->listed_end - results->column_count + column];
    const int type = sqlite3_column_type(results->rows, (int)column);
    if (type != SQLITE_INTEGER && type != SQLITE_FLOAT)
        return (ws_value_t){ws_database_text(results->rows, (int)column), false, NAN};
    const double number = sqlite3_column_double(results->rows, (int)column);
    ws_number_text_t *digits = &results->columns[column].digits;
    // SQLite's own text for a real differs between its versions.
    if (type == SQLITE_FLOAT)
        *digits = ws_format_real(number);
    else
        sqlite3_snprintf(sizeof digits->text, digits->text, "%lld",
                         sqlite3_column_int64(results->rows, (int)column));
    return isfinite(number) ? (ws_value_t){digits->text, true, number} : NO_VALUE;
}

ws_value_t ws_results_named(ws_results_t *results, const char *name) {
    for (size_t i = 0; i < results->column_count; i++)
        if (strcmp(results->columns[i].name, name) == 0)
            return ws_results_value(results, i);
    return NO_VALUE;
}
