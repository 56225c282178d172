// The stored prefixes of points, each with its checksum. Errors show at the database's next commit.
#pragma once

#include "coordinator/job/fold.h"
#include "coordinator/store/file/database.h"

typedef struct ws_prefixes ws_prefixes_t;

// Prepares to read and write prefixes. The database must be open for writing, and must outlive the
// result.
ws_prefixes_t *ws_prefixes_new(ws_database_t *database);

// Frees what ws_prefixes_new has prepared.
void ws_prefixes_destroy(ws_prefixes_t *prefixes);

// Stores a prefix, unless one of that length is stored.
void ws_prefixes_save(ws_prefixes_t *prefixes, sqlite3_int64 point_id, const ws_point_t *point,
                      const ws_prefix_t *prefix);

// Takes the fold as far as the point's sound prefixes allow. It drops damaged ones with a warning,
// so that they are computed again if they are needed. Returns false if it has stopped at the
// deadline, and is to be called again.
bool ws_prefixes_restore(ws_prefixes_t *prefixes, sqlite3_int64 point_id,
                         const ws_sweep_point_t *entry, ws_fold_t *fold, int64_t deadline_ms);

// Returns a point of a user's model whose tally no longer has the size of its stored prefixes, or
// NULL if none was met. That happens when a module that the model imports is edited. Such prefixes
// are kept, but not restored.
const ws_point_t *ws_prefixes_misfit(const ws_prefixes_t *prefixes);

// Fills in the prefix of `prefix->blocks` blocks. Fails if it is missing or damaged.
bool ws_prefixes_load(ws_prefixes_t *prefixes, sqlite3_int64 point_id, const ws_point_t *point,
                      ws_prefix_t *prefix);
