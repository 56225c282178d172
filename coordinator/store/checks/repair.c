#include "coordinator/store/checks/repair.h"

#include "common/text.h"
#include "coordinator/store/contributions.h"
#include "coordinator/store/stored_point.h"

#include <czmq.h>

// `scope` is a table's name, or a number, which checks all tables and limits the complaints.
static bool passes_check(ws_database_t *database, const char *scope, ws_error_t *complaint) {
    sqlite3_stmt *check = ws_database_prepare(database, "PRAGMA integrity_check(%s)", scope);
    // Values are left to the checksums: SQLite 3.40 finds NULLs that are not there.
    bool is_sound = true;
    while (is_sound && ws_database_step(database, check))
        is_sound = streq(ws_database_text(check, 0), "ok") ||
                   strstr(ws_database_text(check, 0), " value in ");
    if (!is_sound) {
        ws_error_set(complaint, NULL, "%.200s", ws_database_text(check, 0));
        ws_text_blank_controls(complaint->text);
    }
    sqlite3_finalize(check);
    return is_sound;
}

bool ws_structure_is_sound(ws_database_t *database, ws_error_t *complaint) {
    return passes_check(database, "1000000", complaint);
}

void ws_structure_warn_of_column_lists(ws_database_t *database) {
    ws_error_t complaint;
    if (!passes_check(database, "sweep_columns", &complaint) ||
        !passes_check(database, "time_series_columns", &complaint))
        ws_database_warn(database, "its structure is damaged, so exports may lack columns; go back "
                                   "to a copy, or save what is left with the .recover command of "
                                   "sqlite3");
}

void ws_repair_structure(ws_database_t *database) {
    ws_database_execute(database, "REINDEX");
    ws_error_t complaint;
    if (!ws_structure_is_sound(database, &complaint))
        ws_database_warn(database,
                         "its structure cannot be repaired here; go back to a copy, or save "
                         "what is left with the .recover command of sqlite3");
}

// The parameters stay, so that the row can still be told from the others.
static void empty_row(ws_database_t *database, sqlite3_int64 sweep_id, const char *condition) {
    sqlite3_str *list = sqlite3_str_new(NULL);
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT name FROM pragma_table_info('outcomes') WHERE name NOT IN"
        " ('sweep_id', 'position', 'point_id', 'blocks', 'stop_reason') AND name NOT IN"
        " (SELECT name FROM sweep_columns WHERE sweep_id = %lld AND role IN ('axis', 'parameter'))",
        sweep_id);
    while (ws_database_step(database, read))
        sqlite3_str_appendf(list, ", \"%w\" = NULL", ws_database_text(read, 0));
    sqlite3_finalize(read);
    ws_database_execute(
        database, "UPDATE outcomes SET stop_reason = '" WS_SUSPECT "', blocks = 0 %z WHERE %s",
        sqlite3_str_finish(list), condition);
    ws_integrity_seal_outcomes(database, condition);
}

static void repair_row(ws_database_t *database, const ws_damage_t *damage) {
    char *condition =
        sqlite3_mprintf("sweep_id = %lld AND position = %lld", damage->sweep_id, damage->position);
    ws_database_execute(database,
                        "DELETE FROM histograms WHERE %s; DELETE FROM time_series WHERE %s",
                        condition, condition);
    const bool is_missing = damage->kind == WS_MISSING_ROW || damage->kind == WS_ROW_LOST_EARLIER;
    const bool is_stray =
        damage->kind == WS_DAMAGED_ROW && !ws_integrity_has_searches(database, damage->sweep_id) &&
        !ws_database_integer(
            database, "SELECT %lld BETWEEN 0 AND point_count - 1 FROM sweeps WHERE id = %lld",
            damage->position, damage->sweep_id);
    if (is_missing)
        ws_database_execute(database,
                            "INSERT OR IGNORE INTO outcomes (sweep_id, position, point_id)"
                            " VALUES (%lld, %lld, 0)",
                            damage->sweep_id, damage->position);
    if (is_stray)
        ws_database_execute(database, "DELETE FROM outcomes WHERE %s", condition);
    else
        empty_row(database, damage->sweep_id, condition);
    sqlite3_free(condition);
}

static void repair_rows(ws_database_t *database, const ws_damages_t *damages) {
    for (size_t i = 0; i < damages->count; i++) {
        // Only a run knows a sweep's columns, and the rows of its searches.
        if (damages->items[i].kind != WS_DAMAGED_COLUMNS &&
            damages->items[i].kind != WS_MISSING_SEARCH_ROW)
            repair_row(database, &damages->items[i]);
        ws_database_execute(database,
                            "UPDATE submissions SET state = 'running'"
                            " WHERE state IN ('done', 'failed') AND sweep_id = %lld",
                            damages->items[i].sweep_id);
    }
}

void ws_repair_outcomes(ws_database_t *database, const ws_damages_t *damages) {
    if (damages->count == 0)
        return;
    repair_rows(database, damages);
    ws_damages_t gaps = {0}; // where the stray rows belonged
    ws_integrity_check_all(database, &gaps);
    repair_rows(database, &gaps);
    free(gaps.items);
}

void ws_repair_prefixes(ws_database_t *database, sqlite3_int64 point_id) {
    sqlite3_stmt *read = ws_stored_prefixes(database);
    sqlite3_bind_int64(read, 1, point_id);
    sqlite3_stmt *drop = ws_database_prepare(
        database, "DELETE FROM blocks WHERE point_id = %lld AND blocks = ?", point_id);
    while (ws_database_step(database, read))
        if (!ws_stored_prefix_is_sound(read)) {
            sqlite3_bind_value(drop, 1, sqlite3_column_value(read, 0));
            ws_database_step(database, drop);
        }
    sqlite3_finalize(read);
    sqlite3_finalize(drop);
}

void ws_repair_point(ws_database_t *database, sqlite3_int64 point_id) {
    ws_contributions_discard_from(database, point_id, 0);
    ws_database_execute(database,
                        "DELETE FROM points WHERE id = %lld;"
                        "UPDATE outcomes SET point_id = 0 WHERE point_id = %lld",
                        point_id, point_id);
    ws_integrity_seal_outcomes(database, "point_id = 0");
}
