// A sweep's place in the database: its points, and the storage for its job. Errors
// show at the database's next commit.
#pragma once

#include "coordinator/database.h"
#include "coordinator/job.h"

typedef struct ws_record ws_record_t;

// Enters the sweep, or finds it again, and makes it the latest. Both must outlive the record.
ws_record_t *ws_record_new(ws_database_t *database, const ws_sweep_t *sweep);
void ws_record_destroy(ws_record_t *record);

ws_storage_t ws_record_storage(ws_record_t *record);
sqlite3_int64 ws_record_sweep_id(const ws_record_t *record);

// The id that the sweep has in the database; 0 if it is not there.
sqlite3_int64 ws_record_find_sweep(ws_database_t *database, const ws_sweep_t *sweep);
