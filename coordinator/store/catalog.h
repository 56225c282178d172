// What a database says of its sweeps, apart from their results. It reads every format, and errors
// show in ws_database_is_ok. A text lasts until the function that is given it returns.
#pragma once

#include "common/hash.h"
#include "coordinator/store/file/database.h"

#include <stdint.h>

// In rising order. Release with free().
sqlite3_int64 *ws_catalog_sweep_ids(ws_database_t *database, size_t *count);

size_t ws_catalog_point_count(ws_database_t *database, sqlite3_int64 sweep_id);
sqlite3_int64 ws_catalog_point_id(ws_database_t *database, sqlite3_int64 sweep_id, size_t position);

// Of the digests of all its points, in their order.
ws_hash_t ws_catalog_digest(ws_database_t *database, sqlite3_int64 sweep_id);

typedef struct {
    sqlite3_int64 id;
    const char *started_utc, *source;
    const char *version; // of the wavesweep that ran it last; "" if that is not recorded
    size_t points, ended_points;
    const char *models, *axes, *series; // lists for people to read
} ws_sweep_summary_t;

// Of one sweep, or with an id of 0 of each.
void ws_catalog_summarise(ws_database_t *database, sqlite3_int64 sweep_id,
                          void (*take)(void *context, const ws_sweep_summary_t *), void *context);

// A model or an input file that a sweep's numbers rest on.
typedef struct {
    const char *model;     // NULL for an input file
    const char *file_hash; // NULL for a built-in model, which has a revision
    int64_t revision;
} ws_ingredient_t;

void ws_catalog_list_ingredients(ws_database_t *database, sqlite3_int64 sweep_id,
                                 void (*take)(void *context, const ws_ingredient_t *),
                                 void *context);

typedef struct {
    const char *name; // the machine's, with a number if it had several workers
    int64_t threads, blocks;
    double compute_s, share;
} ws_work_done_t;

size_t ws_catalog_worker_count(ws_database_t *database, sqlite3_int64 sweep_id);

// The largest shares first.
void ws_catalog_list_work(ws_database_t *database, sqlite3_int64 sweep_id, size_t most,
                          void (*take)(void *context, const ws_work_done_t *), void *context);
