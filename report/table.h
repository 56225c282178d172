// A sweep's results as a table for people: which columns it has, and how each cell is written.
#pragma once

#include "coordinator/store/results.h"
#include "sweep/figures/intervals.h"

#include <stdio.h>

// Prints the whole table, however wide it is. Scripts may read this layout, so it must not change.
void ws_table_print(FILE *to, ws_results_t *results);

typedef struct {
    bool has_digests;
    size_t most_rows;
    bool splits_intervals; // an error rate's interval comes apart from its value
} ws_table_view_t;

typedef struct {
    const char *text;
    // NULL unless the view splits intervals and this is an error rate. It is the relative
    // half-width, such as "13%", or the upper bound if that would be 100 % or more.
    const char *interval;
    size_t column; // of the results
    int width;     // of the widest text in the column, in characters
    bool is_heading, is_first, is_text;
} ws_table_cell_t;

// Calls `visit` with each cell, row by row and starting with the headings, for another layout.
void ws_table_visit(ws_results_t *results, const ws_table_view_t *view,
                    void (*visit)(void *context, const ws_table_cell_t *cell), void *context);

// Returns whether a column of this name holds the low or the high end of an interval.
bool ws_is_interval_end(const char *name);
