// A sweep's results as a table for people.
#pragma once

#include "coordinator/store/results.h"

#include <stdio.h>

void ws_table_print(FILE *to, ws_results_t *results);

typedef struct {
    bool has_digests;
    size_t most_rows;
} ws_table_view_t;

typedef struct {
    const char *text;
    int width; // of its column, in characters
    bool is_heading, is_first, is_text;
} ws_table_cell_t;

// The same cells, row by row, for another layout.
void ws_table_visit(ws_results_t *results, const ws_table_view_t *view,
                    void (*visit)(void *context, const ws_table_cell_t *cell), void *context);

// What a column's name tells.
bool ws_is_error_rate(const char *name);
bool ws_is_interval_end(const char *name);
