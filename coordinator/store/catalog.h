// Reads what a database says of its sweeps, apart from their results. It reads every format, and
// errors show in ws_database_is_ok. A text that is passed to a callback is valid until that
// returns.
#pragma once

#include "common/hash.h"
#include "coordinator/store/file/database.h"

#include <stdint.h>

// Returns the ids of all sweeps, in rising order. Release them with free().
sqlite3_int64 *ws_catalog_sweep_ids(ws_database_t *database, size_t *count);

// Returns the number of points in a sweep.
size_t ws_catalog_point_count(ws_database_t *database, sqlite3_int64 sweep_id);

// Returns the id in the table `points` of the sweep's point at `position`.
sqlite3_int64 ws_catalog_point_id(ws_database_t *database, sqlite3_int64 sweep_id,
                                  sqlite3_int64 position);

// Returns the position of the `nth` row of the sweep's export, counted from 0; see positions.h.
sqlite3_int64 ws_catalog_position(ws_database_t *database, sqlite3_int64 sweep_id, size_t nth);

// Returns one hash of the digests of all the sweep's points, in their order.
ws_hash_t ws_catalog_digest(ws_database_t *database, sqlite3_int64 sweep_id);

typedef struct {
    sqlite3_int64 id;
    const char *started_utc, *source;
    const char *version; // of the wavesweep that ran it last; "" if that is not recorded
    size_t points, ended_points;
    const char *models, *axes, *series; // lists for people to read
} ws_sweep_summary_t;

// Calls `take` with the summary of one sweep, or of each if `sweep_id` is 0.
void ws_catalog_summarise(ws_database_t *database, sqlite3_int64 sweep_id,
                          void (*take)(void *context, const ws_sweep_summary_t *), void *context);

// A model or an input file that a sweep's numbers rest on.
typedef struct {
    const char *model;     // NULL for an input file
    const char *file_hash; // NULL for a built-in model, which has a revision
    int64_t revision;
} ws_ingredient_t;

// Calls `take` with each model and input file of the sweep.
void ws_catalog_list_ingredients(ws_database_t *database, sqlite3_int64 sweep_id,
                                 void (*take)(void *context, const ws_ingredient_t *),
                                 void *context);

typedef struct {
    const char *name; // the machine's, with a number if it had several workers
    int64_t threads, blocks;
    double compute_s, share;
} ws_work_done_t;

// Returns how many workers have worked on the sweep.
size_t ws_catalog_worker_count(ws_database_t *database, sqlite3_int64 sweep_id);

// Calls `take` with the work of up to `most` workers, the largest share first.
void ws_catalog_list_work(ws_database_t *database, sqlite3_int64 sweep_id, size_t most,
                          void (*take)(void *context, const ws_work_done_t *), void *context);

// Calls `take` with the name of each machine that has worked on a sweep that is still running, or
// that was started within so many days.
void ws_catalog_each_recent_machine(ws_database_t *database, int days,
                                    void (*take)(void *context, const char *machine),
                                    void *context);
