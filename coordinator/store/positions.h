// A row's `position` in the table `outcomes`, which orders a sweep's export. It is the point's
// place in the sweep, counted from 0. But a search adds its points in an order that depends on
// timing. So in a sweep with searches, the upper half of a position counts the listed points from
// 1, and the lower half orders the points of a search along its axis.
#pragma once

#include "sweep/sweep.h"

#include <sqlite3.h>

// The lowest position in a sweep with searches, which is far beyond any in another sweep.
#define WS_FIRST_SEARCH_POSITION ((sqlite3_int64)1 << 32)

// Returns the position of the row of the sweep's point.
sqlite3_int64 ws_row_position(const ws_sweep_t *sweep, size_t position);

// Returns how a message names the row at a position: "point 3", or "curve 2".
ws_label_t ws_row_name(sqlite3_int64 row_position);
