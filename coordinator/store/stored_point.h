// Reads a point and its prefixes back from the database, so that it can be computed again.
#pragma once

#include "coordinator/store/file/database.h"
#include "sweep/stop_rule.h"
#include "waveform/runtime/point.h"

// Creates the point that has this id. `models` ends with NULL. Returns NULL if none of them, in its
// present revision, computes that point.
ws_point_t *ws_stored_point(ws_database_t *database, sqlite3_int64 point_id,
                            const ws_model_t *const *models, ws_error_t *error);

// Creates the point as ws_stored_point does, and also tells whether a failure is due to damage in
// the point's row.
ws_point_t *ws_stored_point_or_damage(ws_database_t *database, sqlite3_int64 point_id,
                                      const ws_model_t *const *models, bool *is_damaged,
                                      ws_error_t *error);

// Prepares to read the prefixes of the point `?1` that have at least `?2` blocks, in rising order.
// The first column is the count of blocks.
sqlite3_stmt *ws_stored_prefixes(ws_database_t *database);

// Returns whether a row of ws_stored_prefixes fits its checksum. In a format without checksums, all
// do.
bool ws_stored_prefix_is_sound(sqlite3_stmt *row);

// Fills the prefix, whose tally must have room, from a row of ws_stored_prefixes. Fails if the row
// is not sound, or does not fit the point.
bool ws_stored_prefix(sqlite3_stmt *row, const ws_point_t *point, ws_prefix_t *prefix);

// Returns whether the point's tallies are stored without their zeros. Large ones are, since they
// are mostly empty bins.
bool ws_is_stored_packed(const ws_point_t *point);

// Frames, frame errors, bits and bit errors: what every tally starts with.
enum { WS_STORED_COUNTS = WS_BIT_ERRORS + 1 };
typedef struct {
    uint64_t cells[WS_STORED_COUNTS];
} ws_stored_counts_t;

// Returns those counts of a tally as it is stored, which needs no model.
ws_stored_counts_t ws_stored_counts(ws_reader_t tally);

// Fills in the stored prefix of `prefix->blocks` blocks, or only those counts if `point` is NULL.
// Fails if it is missing or damaged.
bool ws_stored_prefix_of(ws_database_t *database, sqlite3_int64 point_id, const ws_point_t *point,
                         ws_prefix_t *prefix);
