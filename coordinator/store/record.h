// A record is one sweep in the database, open for writing. It enters the sweep and its points, and
// is the storage of the sweep's job. Errors show at the database's next commit.
#pragma once

#include "coordinator/job/job.h"
#include "coordinator/store/file/database.h"

#define WS_CHANGED_CODE_ADVICE                                                                     \
    "Has a module that it imports or a file that it opens changed? Undo that, use another "        \
    "database, or change the file itself, if only by a comment, so that it counts as a new model"

typedef struct ws_record ws_record_t;

// Enters the sweep, or finds it again, and makes it the latest. The database and the sweep must
// outlive the record.
ws_record_t *ws_record_new(ws_database_t *database, const ws_sweep_t *sweep);

// Destroys the record. What it has written stays in the database.
void ws_record_destroy(ws_record_t *record);

// Returns the storage to pass to ws_job_new.
ws_storage_t ws_record_storage(ws_record_t *record);

// Returns the sweep's id in the database.
sqlite3_int64 ws_record_sweep_id(const ws_record_t *record);

// Sets the time, on ws_clock_ms, after which the storage puts off whatever a job can ask for again.
// A new record has no deadline, and waits for whatever it needs.
void ws_record_set_deadline(ws_record_t *record, int64_t deadline_ms);

// Gives up an outcome that is half saved. Returns false while its model has still not answered.
bool ws_record_abandon_outcome(ws_record_t *record);

// Returns whether every point has an outcome in the database, so that the sweep can be exported.
bool ws_record_is_entered(const ws_record_t *record);

// Fails if a user's model no longer fits its stored tallies. The job then never finishes loading,
// so that it overwrites no outcome.
bool ws_record_fits_models(const ws_record_t *record, ws_error_t *error);

// Stores the answers to the probes of the sweep's coupled points.
void ws_record_save_probes(ws_record_t *record);

// Reads the stored answer to the probe of a point that has checkpoints. Returns whether there is
// one.
bool ws_record_load_probe(ws_record_t *record, size_t position, ws_hash_t *answer);

// Returns the id that the sweep has in the database, or 0 if it is not there.
sqlite3_int64 ws_record_find_sweep(ws_database_t *database, const ws_sweep_t *sweep);
