// An overlay's file as columns: where its numbers start, and the headings above them.
#pragma once

#include "common/csv/grid.h"
#include "report/plot/captions.h"
#include "report/plot/overlay/headings.h"

#include <stdint.h>

#define WS_NOT_THERE SIZE_MAX

typedef struct {
    ws_caption_t heading; // "" if it has none
    const char *above;    // the cell over the heading, where WebPlotDigitizer names a curve
    ws_heading_t meaning;
    size_t number_count, text_count; // of its cells
} ws_overlay_column_t;

typedef struct {
    ws_csv_grid_t grid;
    const ws_csv_grid_row_t **rows; // those with the points
    size_t row_count;
    ws_overlay_column_t columns[WS_CSV_MAX_FIELDS];
    size_t column_count;
    size_t heading_line; // or that of the first row, if there are no headings
    bool has_headings;
    bool is_export, is_from_wavesweep; // the latter also holds for what --data writes
    unsigned described;                // what titles and comments name, as from ws_quantities_in
} ws_overlay_table_t;

// Finds the headings and the rows in the text. Clear the table also after a failure.
bool ws_overlay_table_read(ws_overlay_table_t *table, const char *text, ws_error_t *error);

// Frees what the table holds.
void ws_overlay_table_clear(ws_overlay_table_t *table);

// Finds the column that a user has named by its heading or its number.
bool ws_overlay_table_find(const ws_overlay_table_t *table, const char *name, size_t *column,
                           ws_error_t *error);

// Appends the numbers and the headings of the columns to the error's text.
void ws_overlay_table_list(const ws_overlay_table_t *table, ws_error_t *error);
