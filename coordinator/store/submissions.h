// A standing coordinator's queue of sweeps, as the database holds it. A sweep's id is that of its
// row in `sweeps`. Errors show at the next commit.
#pragma once

#include "coordinator/store/file/database.h"
#include "protocol/wire.h"

typedef struct {
    sqlite3_int64 sweep_id;
    ws_sweep_state_t state;
    char owner[WS_MAX_NAME_BYTES + 1], title[80], submitted_utc[24];
    ws_error_t failure;
    size_t points, ended_points;
} ws_submission_t;

const char *ws_sweep_state_name(ws_sweep_state_t state);

// Enters the sweep as running and as the latest, whether or not it was there. `input` is all that
// is needed to expand it again.
void ws_submissions_enter(ws_database_t *database, sqlite3_int64 sweep_id, const char *owner,
                          const char *title, ws_bytes_t input);

// `failure` may be NULL.
void ws_submissions_end(ws_database_t *database, sqlite3_int64 sweep_id, ws_sweep_state_t state,
                        const char *failure);

// Stores the counts that ws_submissions_find gives, since counting a large sweep's rows is slow.
void ws_submissions_save_progress(ws_database_t *database, sqlite3_int64 sweep_id, size_t points,
                                  size_t ended_points);

// Counts the rows of the sweeps that have no stored counts, as in an older database.
void ws_submissions_count_points(ws_database_t *database);

// The id 0 stands for the latest.
bool ws_submissions_find(ws_database_t *database, sqlite3_int64 sweep_id, ws_submission_t *found);

// The lowest id above `after` of a sweep that is running or, if `recent` is not 0, among the so
// many latest. 0 if there is none.
sqlite3_int64 ws_submissions_next(ws_database_t *database, sqlite3_int64 after, int recent);

// Release with free().
char *ws_submissions_input(ws_database_t *database, sqlite3_int64 sweep_id, size_t *length);
