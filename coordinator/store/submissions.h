// The sweeps that were submitted to a standing coordinator, as the database holds them. A sweep's
// id is that of its row in `sweeps`. Errors show at the database's next commit.
#pragma once

#include "coordinator/store/file/database.h"
#include "protocol/status.h"

typedef struct {
    sqlite3_int64 sweep_id;
    ws_sweep_state_t state;
    char owner[WS_MAX_NAME_BYTES + 1], title[80], submitted_utc[24];
    ws_error_t failure;
    size_t points, ended_points;
} ws_submission_t;

// Enters the sweep as running and as the latest, whether or not it was there. `input` is all that
// is needed to expand it again.
void ws_submissions_enter(ws_database_t *database, sqlite3_int64 sweep_id, const char *owner,
                          const char *title, ws_bytes_t input);

// Stores the state in which the sweep has ended, and why it failed unless `failure` is NULL.
void ws_submissions_end(ws_database_t *database, sqlite3_int64 sweep_id, ws_sweep_state_t state,
                        const char *failure);

// Stores the counts that ws_submissions_find gives, since counting a large sweep's rows is slow.
void ws_submissions_save_progress(ws_database_t *database, sqlite3_int64 sweep_id, size_t points,
                                  size_t ended_points);

// Counts the rows of the sweeps that have no stored counts, as in an older database.
void ws_submissions_count_points(ws_database_t *database);

// Reads a submission, or the latest if `sweep_id` is 0. Returns whether there is one.
bool ws_submissions_find(ws_database_t *database, sqlite3_int64 sweep_id, ws_submission_t *found);

// Returns the lowest id above `after` of a sweep that is running or is among the `recent` latest.
// Returns 0 if there is none.
sqlite3_int64 ws_submissions_next(ws_database_t *database, sqlite3_int64 after, int recent);

// Returns the input with which the sweep was submitted. Release it with free().
char *ws_submissions_input(ws_database_t *database, sqlite3_int64 sweep_id, size_t *length);
