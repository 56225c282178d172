// Compares what `export` prints with the stored checksums, which needs no model.
#pragma once

#include "coordinator/store/checks/checksum.h"
#include "coordinator/store/file/database.h"

typedef enum {
    WS_DAMAGED_COLUMNS, // of the whole sweep
    WS_DAMAGED_ROW,
    WS_DAMAGED_DETAILS,
    WS_MISSING_ROW,
    WS_ROW_LOST_EARLIER,   // before the sweep had checksums
    WS_MISSING_SEARCH_ROW, // only running the search again can tell which
} ws_damage_kind_t;

typedef struct {
    ws_damage_kind_t kind;
    sqlite3_int64 sweep_id, position;
} ws_damage_t;

// Start it zeroed, and free() the items.
typedef struct {
    ws_damage_t *items;
    size_t count;
} ws_damages_t;

// Appends a damage to the list.
void ws_damages_add(ws_damages_t *damages, ws_damage_t damage);

// Returns a clause that says what is damaged, and where.
ws_error_t ws_damage_text(const ws_damage_t *damage);

// Adds the damage of a sweep's columns and rows to the list, and with `with_details` that of its
// histograms and series. In a format without checksums it can only find lost rows.
void ws_integrity_check_sweep(ws_database_t *database, sqlite3_int64 sweep_id, bool with_details,
                              ws_damages_t *damages);

// Returns whether the sweep's rows have the positions of a sweep with searches; see positions.h.
bool ws_integrity_has_searches(ws_database_t *database, sqlite3_int64 sweep_id);

// Adds the damage of all sweeps, and rows that belong to none.
void ws_integrity_check_all(ws_database_t *database, ws_damages_t *damages);

// Fails, saying what to do, if the sweep is too damaged to be shown.
bool ws_integrity_require(ws_database_t *database, sqlite3_int64 sweep_id, bool with_details,
                          ws_error_t *error);

// Stores the checksum of a sweep's columns and of its count of points. Call it once the columns are
// entered. The count is 0 until every point has its row.
void ws_integrity_seal_sweep(ws_database_t *database, sqlite3_int64 sweep_id, size_t point_count);

// Stores fresh checksums for the outcomes that meet an SQL condition, taking their rows and details
// as they now are.
void ws_integrity_seal_outcomes(ws_database_t *database, const char *condition);
