// Keeps the stored count of a sweep's rows right. Readers refuse a sweep until all its points have
// a row, and take a missing row for damage. In a sweep with searches, rows come and go.
#pragma once

#include "coordinator/job/job.h"
#include "coordinator/store/file/database.h"

typedef struct {
    ws_database_t *database;
    const ws_sweep_t *sweep;
    sqlite3_int64 sweep_id;
    bool are_entered; // every point has a row
    size_t rows;
} ws_row_count_t;

// Reads what the database has of the sweep.
ws_row_count_t ws_row_count_read(ws_database_t *database, const ws_sweep_t *sweep,
                                 sqlite3_int64 sweep_id);

// Stores the count, with the checksum of the sweep's columns.
void ws_row_count_seal(const ws_row_count_t *count);

// Counts the row of the point at `position`, which is about to be written.
void ws_row_count_add(ws_row_count_t *count, size_t position);

// Removes the row at a position of the table, with its details.
void ws_row_count_remove(ws_row_count_t *count, sqlite3_int64 row_position);

// Removes the rows of points that the job does not have, and counts the sweep as entered.
void ws_row_count_end_loading(ws_row_count_t *count, const ws_job_t *job);
