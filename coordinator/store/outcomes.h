// Writes a sweep's export: its columns, and for each point an outcome, which is its row in the
// table `outcomes`. Errors show at the database's next commit.
#pragma once

#include "coordinator/job/job.h"
#include "coordinator/store/file/database.h"

typedef struct ws_outcomes ws_outcomes_t;

// Fails if the sweep's columns would take a table beyond the number that SQLite allows.
bool ws_outcomes_have_room(ws_database_t *database, const ws_sweep_t *sweep, ws_error_t *error);

// Adds the sweep's columns to the tables until the deadline, and returns whether all are there.
// Adding hundreds takes a second. ws_outcomes_new adds any that are left, without a deadline.
bool ws_outcomes_add_columns(ws_database_t *database, const ws_sweep_t *sweep, int64_t deadline_ms);

// Creates the writer, and enters the sweep's columns. The database and the sweep must outlive it.
ws_outcomes_t *ws_outcomes_new(ws_database_t *database, const ws_sweep_t *sweep,
                               sqlite3_int64 sweep_id);

// Destroys the writer.
void ws_outcomes_destroy(ws_outcomes_t *outcomes);

typedef struct {
    size_t position;
    sqlite3_int64 point_id;
    ws_stop_reason_t reason;
    const ws_prefix_t *prefix;
    ws_prefix_source_t source; // of its earlier prefixes
} ws_outcome_t;

// Replaces the point's row, histograms and time series. A point that a search has skipped gets
// none. Returns false if the deadline has come or the model has not answered. The next call for the
// same point and reason then goes on, with the prefix of the first call.
bool ws_outcomes_save(ws_outcomes_t *outcomes, const ws_outcome_t *outcome, int64_t deadline_ms);

// Gives up an outcome that is half saved. Returns false while its model has still not answered.
bool ws_outcomes_abandon(ws_outcomes_t *outcomes);

// Does what ws_row_count_end_loading does.
void ws_outcomes_end_loading(ws_outcomes_t *outcomes, const ws_job_t *job);

// Returns whether every point has a row. Readers refuse the sweep until then.
bool ws_outcomes_are_entered(const ws_outcomes_t *outcomes);
