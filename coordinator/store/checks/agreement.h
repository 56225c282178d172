// Whether an outcome says what follows from its point and its stored prefix.
#pragma once

#include "coordinator/store/file/database.h"
#include "sweep/stop_rule.h"
#include "waveform/runtime/point.h"

// Prepares to read the outcomes that rest on the point `?1`. Their first columns are these.
sqlite3_stmt *ws_outcomes_of_point(ws_database_t *database);
enum { WS_OUTCOME_SWEEP_ID, WS_OUTCOME_POSITION, WS_OUTCOME_POINT_ID, WS_OUTCOME_BLOCKS };

// Tells whether such an outcome has ended. Only then must a prefix of its length be stored.
bool ws_outcome_has_ended(sqlite3_stmt *outcome);

// Reads such an outcome's prefix with a statement of ws_stored_prefixes, and fails if none is
// sound.
bool ws_outcome_prefix(ws_database_t *database, sqlite3_stmt *outcome, sqlite3_stmt *prefixes,
                       const ws_point_t *point, ws_prefix_t *prefix);

// Computes the figures, histograms and series again, which runs the model's `report`, and compares.
bool ws_outcome_agrees(ws_database_t *database, sqlite3_stmt *outcome, const ws_point_t *point,
                       const ws_prefix_t *prefix);
