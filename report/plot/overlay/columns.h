// Which columns of an overlay's file belong on a chart's axes. In doubt, the file is refused.
#pragma once

#include "report/plot/chart.h"
#include "report/plot/overlay/request.h"
#include "report/plot/overlay/table.h"

// A column of y values, with what goes with it.
typedef struct {
    size_t x, y, low, high;    // `low` and `high` may be WS_NOT_THERE
    double x_factor, y_factor; // to the unit of the axis
    bool is_x_small;           // x is in dB or a share, so a comma in it parts no thousands
    bool is_y_share;           // so it lies from 0 to 1
    const char *name;          // what its headings call the curve, or ""
} ws_column_pair_t;

typedef struct {
    ws_column_pair_t items[WS_CSV_MAX_FIELDS];
    size_t count;
} ws_column_pairs_t;

// Chooses the columns that the request names, or else those whose headings suit the axes.
bool ws_choose_columns(ws_column_pairs_t *pairs, const ws_overlay_table_t *table,
                       const ws_overlay_request_t *request, const ws_chart_t *chart,
                       ws_error_t *error);
