// Checks that an outcome, which is a row of the export, says what follows from its point and its
// stored prefix.
#pragma once

#include "coordinator/store/file/database.h"
#include "sweep/stop_rule.h"
#include "waveform/runtime/point.h"

// Prepares to read the outcomes that rest on the point `?1`. The enumeration below names their
// first columns.
sqlite3_stmt *ws_outcomes_of_point(ws_database_t *database);

enum { WS_OUTCOME_SWEEP_ID, WS_OUTCOME_POSITION, WS_OUTCOME_POINT_ID, WS_OUTCOME_BLOCKS };

// Returns whether a row of ws_outcomes_of_point is of a point that has ended. Only then must a
// prefix of its length be stored.
bool ws_outcome_has_ended(sqlite3_stmt *outcome);

// Reads the prefix that an outcome rests on, with a statement from ws_stored_prefixes. Fails if it
// is missing or damaged.
bool ws_outcome_prefix(ws_database_t *database, sqlite3_stmt *outcome, sqlite3_stmt *prefixes,
                       const ws_point_t *point, ws_prefix_t *prefix);

// Returns whether the outcome's figures, histograms and series are those of the prefix. It runs the
// model's `report` to find out.
bool ws_outcome_agrees(ws_database_t *database, sqlite3_stmt *outcome, const ws_point_t *point,
                       const ws_prefix_t *prefix);
