// A point in the database, as something that can be computed again.
#pragma once

#include "coordinator/store/file/database.h"
#include "sweep/stop_rule.h"
#include "waveform/runtime/point.h"

// Returns NULL if none of the models, which end with NULL, computes this very point.
ws_point_t *ws_stored_point(ws_database_t *database, sqlite3_int64 point_id,
                            const ws_model_t *const *models, ws_error_t *error);

// Does the same, and also tells whether it failed because the point's row is damaged.
ws_point_t *ws_stored_point_or_damage(ws_database_t *database, sqlite3_int64 point_id,
                                      const ws_model_t *const *models, bool *is_damaged,
                                      ws_error_t *error);

// Prepares to read the prefixes of the point `?1` that have at least `?2` blocks, in rising order.
// The first column is the count of blocks.
sqlite3_stmt *ws_stored_prefixes(ws_database_t *database);

// Tells whether such a row fits its checksum. In a format without checksums, all do.
bool ws_stored_prefix_is_sound(sqlite3_stmt *row);

// Fills the prefix, whose tally must have room, from such a row. It fails if the row is not sound,
// or does not fit the point.
bool ws_stored_prefix(sqlite3_stmt *row, const ws_point_t *point, ws_prefix_t *prefix);

// A large tally is mostly empty bins, so it is stored without its zeros.
bool ws_is_stored_packed(const ws_point_t *point);
