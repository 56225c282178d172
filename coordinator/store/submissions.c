#include "coordinator/store/submissions.h"

#include "common/memory.h"

void ws_submissions_enter(ws_database_t *database, sqlite3_int64 sweep_id, const char *owner,
                          const char *title, ws_bytes_t input) {
    sqlite3_stmt *enter = ws_database_prepare(
        database,
        "REPLACE INTO submissions VALUES (%lld, (SELECT coalesce(max(submit_order), 0) + 1 FROM"
        " submissions), %Q, %Q, datetime('now'), 'running', '', ?)",
        sweep_id, owner, title);
    sqlite3_bind_blob64(enter, 1, input.bytes, input.length, SQLITE_STATIC);
    ws_database_step(database, enter);
    sqlite3_finalize(enter);
}

void ws_submissions_end(ws_database_t *database, sqlite3_int64 sweep_id, ws_sweep_state_t state,
                        const char *failure) {
    ws_database_execute(database,
                        "UPDATE submissions SET state = %Q, failure = %Q WHERE sweep_id = %lld",
                        ws_sweep_state_name(state), failure ? failure : "", sweep_id);
}

void ws_submissions_save_progress(ws_database_t *database, sqlite3_int64 sweep_id, size_t points,
                                  size_t ended_points) {
    ws_database_execute(database, "REPLACE INTO progress VALUES (%lld, %lld, %lld)", sweep_id,
                        (sqlite3_int64)points, (sqlite3_int64)ended_points);
}

void ws_submissions_count_points(ws_database_t *database) {
    // Before the first sweep, `outcomes` lacks the column that is read below.
    if (!ws_database_has_column(database, "outcomes", "stop_reason"))
        return;
    ws_database_execute(database,
                        "INSERT INTO progress SELECT sweep_id, count(*), sum(" WS_SQL_HAS_ENDED ")"
                        " FROM outcomes WHERE sweep_id IN (SELECT sweep_id FROM submissions"
                        " EXCEPT SELECT sweep_id FROM progress) GROUP BY sweep_id");
}

bool ws_submissions_find(ws_database_t *database, sqlite3_int64 sweep_id, ws_submission_t *found) {
    if (sweep_id == 0)
        sweep_id = ws_database_integer(
            database, "SELECT sweep_id FROM submissions ORDER BY submit_order DESC LIMIT 1");
    sqlite3_stmt *read = ws_database_prepare(
        database,
        "SELECT state, owner, title, submitted_utc, failure, points, ended_points"
        " FROM submissions LEFT JOIN progress USING (sweep_id) WHERE sweep_id = %lld",
        sweep_id);
    const bool is_found = ws_database_step(database, read);
    if (is_found) {
        *found = (ws_submission_t){.sweep_id = sweep_id,
                                   .points = (size_t)sqlite3_column_int64(read, 5),
                                   .ended_points = (size_t)sqlite3_column_int64(read, 6)};
        while (found->state < WS_SWEEP_CANCELLED &&
               !streq(ws_database_text(read, 0), ws_sweep_state_name(found->state)))
            found->state++;
        snprintf(found->owner, sizeof found->owner, "%s", ws_database_text(read, 1));
        snprintf(found->title, sizeof found->title, "%s", ws_database_text(read, 2));
        snprintf(found->submitted_utc, sizeof found->submitted_utc, "%s",
                 ws_database_text(read, 3));
        ws_error_set(&found->failure, NULL, "%s", ws_database_text(read, 4));
    }
    sqlite3_finalize(read);
    return is_found;
}

sqlite3_int64 ws_submissions_next(ws_database_t *database, sqlite3_int64 after, int recent) {
    return ws_database_integer(
        database,
        "SELECT sweep_id FROM submissions WHERE sweep_id > %lld AND (state = 'running' OR"
        " submit_order > (SELECT max(submit_order) FROM submissions) - %d) ORDER BY 1 LIMIT 1",
        after, recent);
}

char *ws_submissions_input(ws_database_t *database, sqlite3_int64 sweep_id, size_t *length) {
    sqlite3_stmt *read = ws_database_prepare(
        database, "SELECT input FROM submissions WHERE sweep_id = %lld", sweep_id);
    *length = ws_database_step(database, read) ? (size_t)sqlite3_column_bytes(read, 0) : 0;
    char *input = ws_alloc(*length, 1);
    if (*length > 0)
        memcpy(input, sqlite3_column_blob(read, 0), *length);
    sqlite3_finalize(read);
    return input;
}
