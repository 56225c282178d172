// Prints a table of texts within a given width. It never wraps a row or shortens a cell. If the
// table is too wide, it takes these steps, each only while it is still needed:
//
//   1. Columns with the same value in every row move to a line above the table.
//   2. Key columns move into headings above groups of rows, until the essential columns fit.
//   3. The least useful columns are left out, and a line below the table names them. Those that
//      continue are printed in further parts instead, each with the keys again.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef enum {
    WS_FIT_KEY,       // tells the rows apart, so it is always shown in some form
    WS_FIT_ESSENTIAL, // worth moving keys into headings for
    WS_FIT_OPTIONAL,
} ws_fit_role_t;

typedef struct {
    const char *heading;
    ws_fit_role_t role;
    int rank;         // columns of a lower rank are kept longer; ties go to the left one
    bool is_text;     // and so aligned to the left
    bool is_interval; // of the column before it, and shown only together with that
    bool continues;   // in a further part of the table, if there is no room for it
} ws_fit_column_t;

// Of a row without results only the keys count, and runs of such rows fold into one line.
typedef enum { WS_FIT_WITH_RESULTS, WS_FIT_SKIPPED, WS_FIT_WAITING } ws_fit_state_t;

typedef struct {
    const char *const *cells; // one for each column
    ws_fit_state_t state;
} ws_fit_row_t;

typedef struct {
    const ws_fit_column_t *columns;
    const ws_fit_row_t *rows;
    size_t column_count, row_count;
} ws_fit_table_t;

// Prints the table so that no line is wider than `width` columns of a terminal.
void ws_fit_print(FILE *to, const ws_fit_table_t *table, size_t width);
