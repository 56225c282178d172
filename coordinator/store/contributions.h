// Removing stored results that cannot be trusted. A prefix holds sums, so all of a point from the
// first doubtful block on has to go. Outcomes that rest on it keep their figures, and their
// `stop_reason` becomes "suspect" until their sweep is run again. Errors show at the next commit.
#pragma once

#include "common/hash.h"
#include "coordinator/store/file/database.h"

#include <stdint.h>

// From every point to which the machine gave a block, in any sweep.
void ws_contributions_discard(ws_database_t *database, const char *machine);

// The same, but only from the points that run this file of users' code.
void ws_contributions_discard_code(ws_database_t *database, const char *machine,
                                   const ws_hash_t *code);

void ws_contributions_discard_from(ws_database_t *database, sqlite3_int64 point_id, uint64_t block);

// The rows of `outcomes` whose figures rest on something that was discarded.
sqlite3_int64 ws_contributions_suspect_rows(ws_database_t *database);
