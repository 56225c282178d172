// The columns of `outcomes` that hold a point's question (sweep/question.h). They are not exported:
// the table of thresholds is computed from them and from the exported figures.
#pragma once

#include "coordinator/store/checks/checksum.h"
#include "coordinator/store/file/database.h"
#include "sweep/sweep.h"

// No model can have these names, since its own start with a letter.
#define WS_QUESTION_COLUMNS "_axis, _figure, _targets, _tolerance, _axis_scale"
enum { WS_QUESTION_COLUMN_COUNT = 5 };

// Binds the values of those columns for a point. Those that do not apply are NULL.
void ws_question_bind(ws_binder_t *row, const ws_sweep_point_t *entry);

typedef struct {
    char axis[64];   // "" without a target or a search
    char figure[80]; // that of the targets, or else the first of `precision_of`, or ""
    double targets[WS_MAX_TARGETS];
    size_t target_count;
    double tolerance; // NaN unless the targets were searched for
    bool is_logarithmic;
} ws_stored_question_t;

// Reads the question of a row, which is empty in a format that has none.
ws_stored_question_t ws_question_read(ws_database_t *database, sqlite3_int64 sweep_id,
                                      sqlite3_int64 position);
