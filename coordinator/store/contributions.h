// Removes stored results that cannot be trusted. A prefix holds sums, so all of a point from the
// first doubtful block on has to go. Outcomes that rest on it keep their figures, but their
// `stop_reason` is "suspect" until their sweep is run again. Errors show at the database's next
// commit.
#pragma once

#include "common/hash.h"
#include "coordinator/store/file/database.h"

#include <stdint.h>

// Discards every point, in any sweep, from the first block that the machine computed of it.
void ws_contributions_discard(ws_database_t *database, const char *machine);

// Discards the machine's work as ws_contributions_discard does, but only in the points that run
// this file of users' code.
void ws_contributions_discard_code(ws_database_t *database, const char *machine,
                                   const ws_hash_t *code);

// Discards one point from `block` on.
void ws_contributions_discard_from(ws_database_t *database, sqlite3_int64 point_id, uint64_t block);

// Returns how many rows of `outcomes` rest on something that was discarded.
sqlite3_int64 ws_contributions_suspect_rows(ws_database_t *database);
