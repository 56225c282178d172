// The names that --legend gives to the curves.
#pragma once

#include "report/plot/chart.h"

// Names the curves, and the overlays too if there are names for them. `names` has a line for each
// --legend. A single line may be a list with semicolons, or else with commas.
bool ws_name_curves(ws_chart_t *chart, const char *names, ws_error_t *error);
