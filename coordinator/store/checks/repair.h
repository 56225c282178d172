// Takes damage out of a database, so that the next run of its sweep fills the gap. Errors show at
// the next commit.
#pragma once

#include "coordinator/store/checks/integrity.h"

// Tells whether SQLite finds its own tables and indexes sound, and else gives its first complaint.
bool ws_structure_is_sound(ws_database_t *database, ws_error_t *complaint);

// Warns if the tables that list the sweeps' columns are damaged. A writer takes their checksums
// from what it reads back, so no checksum would show it afterwards.
void ws_structure_warn_of_column_lists(ws_database_t *database);

// Builds the indexes again from their tables.
void ws_repair_structure(ws_database_t *database);

// Replaces each damaged or missing row by a suspect one without figures. Stored prefixes stay.
void ws_repair_outcomes(ws_database_t *database, const ws_damages_t *damages);

// Drops the stored prefixes that do not fit their checksums.
void ws_repair_prefixes(ws_database_t *database, sqlite3_int64 point_id);

// Drops a point whose identity is in doubt, with all that was computed of it.
void ws_repair_point(ws_database_t *database, sqlite3_int64 point_id);
