// Prints a sweep's results for a terminal: it ranks the columns by their use to the reader, and
// lets fitting.h lay them out.
#pragma once

#include "coordinator/store/results.h"

#include <stdio.h>

// Prints the results so that no line is wider than `width` columns.
void ws_terminal_table_print(FILE *to, ws_results_t *results, size_t width);
