// Which rows of an overlay's file make one curve.
#pragma once

#include "report/plot/overlay/columns.h"

typedef struct {
    size_t *curve_of_row; // WS_NOT_THERE for a row that the request leaves out
    ws_caption_t names[WS_MAX_CURVES];
    size_t count;
} ws_row_curves_t;

// Parts the rows by the columns that the request names, or else by those that hold names or
// settings. Clear the curves also after a failure.
bool ws_group_rows(ws_row_curves_t *curves, const ws_overlay_table_t *table,
                   const ws_column_pairs_t *pairs, const ws_overlay_request_t *request,
                   ws_error_t *error);

// Frees what the curves hold.
void ws_row_curves_clear(ws_row_curves_t *curves);
