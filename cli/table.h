// The table that a run prints for people: the axes, the error rates with their precision, and the
// model's own figures. `export` has the rest.
#pragma once

#include "coordinator/results.h"

void ws_table_print(ws_results_t *results);
