// Writes a sweep's export: its columns, and a row of `outcomes` for each point. Errors show at the
// database's next commit.
#pragma once

#include "coordinator/database.h"
#include "coordinator/sweep.h"

typedef struct ws_outcomes ws_outcomes_t;

// Fails if the sweep's names would take a table beyond the columns that SQLite allows.
bool ws_outcomes_have_room(ws_database_t *database, const ws_sweep_t *sweep, ws_error_t *error);

// Enters the columns. The database and the sweep must outlive it.
ws_outcomes_t *ws_outcomes_new(ws_database_t *database, const ws_sweep_t *sweep,
                               sqlite3_int64 sweep_id);
void ws_outcomes_destroy(ws_outcomes_t *outcomes);

// Replaces the point's row, with its histograms and its series.
void ws_outcomes_save(ws_outcomes_t *outcomes, size_t position, sqlite3_int64 point_id,
                      ws_stop_reason_t reason, const ws_prefix_t *prefix);
