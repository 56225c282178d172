// Writes a point's details, which are its histograms and its time series, as rows that can be read
// without the model. Errors show at the database's next commit.
#pragma once

#include "coordinator/store/checks/checksum.h"
#include "coordinator/store/file/database.h"
#include "sweep/stop_rule.h"
#include "waveform/runtime/point.h"

// Gives the sweep the columns of the model's time series. Repeating it does no harm.
void ws_details_enter_columns(ws_database_t *database, sqlite3_int64 sweep_id,
                              const ws_model_t *model);

// Removes a point's rows.
void ws_details_clear(ws_database_t *database, sqlite3_int64 sweep_id, sqlite3_int64 position,
                      const ws_point_t *point);

// Returns the checksum of the point's rows if they already are those of this result, and otherwise
// 0.
ws_checksum_t ws_details_saved(ws_database_t *database, sqlite3_int64 sweep_id,
                               sqlite3_int64 position, const ws_point_t *point,
                               const ws_prefix_t *result);

// The progress of writing one result's rows. Set the first five fields, and leave the others zero.
typedef struct {
    sqlite3_int64 sweep_id;
    sqlite3_int64 position;
    const ws_point_t *point;
    const ws_cell_t *tally;
    const double *series; // from ws_point_report_series

    size_t field, bin, series_line;
    sqlite3_int64 histogram_line;
    uint64_t total, so_far; // of that field's counts
    ws_checksum_t checksum; // of the rows so far, for the outcome
} ws_details_t;

// Writes rows until the deadline, and returns whether all are written. Readers ignore the rows of
// an incomplete outcome. For any other outcome, the rows must fit its checksum at every commit.
bool ws_details_write(ws_database_t *database, ws_details_t *details, int64_t deadline_ms);
