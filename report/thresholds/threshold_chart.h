// The chart of a sweep's thresholds against one of its other axes, such as the MCS.
#pragma once

#include "report/plot/chart.h"
#include "report/thresholds/thresholds.h"

// Returns whether this is the chart to draw: the wish or the wanted targets ask for it, or else the
// sweep has searched for the thresholds of several curves.
bool ws_wants_threshold_chart(const ws_sheet_t *results, ws_database_t *database, ws_wish_t wish,
                              const ws_wanted_targets_t *wanted);

// Makes the chart, against the wish's x or else the axis that suits best. Clear it also after a
// failure.
bool ws_threshold_chart_make(ws_chart_t *chart, const ws_sheet_t *results, ws_database_t *database,
                             ws_wish_t wish, const ws_wanted_targets_t *wanted,
                             ws_purpose_t purpose, ws_error_t *error);
