// Writes a sweep's export: its columns, and a row of `outcomes` for each point. Errors show at the
// database's next commit.
#pragma once

#include "coordinator/store/file/database.h"
#include "sweep/sweep.h"

typedef struct ws_outcomes ws_outcomes_t;

// Fails if the sweep's names would take a table beyond the columns that SQLite allows.
bool ws_outcomes_have_room(ws_database_t *database, const ws_sweep_t *sweep, ws_error_t *error);

// Adds the sweep's columns to the tables until the deadline, and returns whether all are there.
// Hundreds take a second. What it leaves, ws_outcomes_new does at once.
bool ws_outcomes_add_columns(ws_database_t *database, const ws_sweep_t *sweep, int64_t deadline_ms);

// Enters the columns. The database and the sweep must outlive it.
ws_outcomes_t *ws_outcomes_new(ws_database_t *database, const ws_sweep_t *sweep,
                               sqlite3_int64 sweep_id);
void ws_outcomes_destroy(ws_outcomes_t *outcomes);

typedef struct {
    size_t position;
    sqlite3_int64 point_id;
    ws_stop_reason_t reason;
    const ws_prefix_t *prefix;
} ws_outcome_t;

// Replaces the point's row, with its histograms and its series. Returns false if the deadline has
// come or the model has not answered; it goes on at the next call for the same point and reason,
// with the prefix of the first.
bool ws_outcomes_save(ws_outcomes_t *outcomes, const ws_outcome_t *outcome, int64_t deadline_ms);

// Gives up an outcome that is half saved. Returns false while its model has still not answered.
bool ws_outcomes_abandon(ws_outcomes_t *outcomes);

// Whether every point has a row, which they first get in their order. Readers refuse the sweep
// until then.
bool ws_outcomes_are_entered(const ws_outcomes_t *outcomes);
