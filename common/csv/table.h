// Reads a CSV file whose columns have fixed names and types, in any order.
#pragma once

#include "common/csv/lines.h"

enum { WS_CSV_MAX_COLUMNS = 16, WS_CSV_MAX_LOOKALIKES = 4 };

typedef enum { WS_CSV_REAL, WS_CSV_WHOLE, WS_CSV_CHOICE, WS_CSV_TEXT } ws_csv_type_t;

typedef struct {
    const char *name; // in lower case
    ws_csv_type_t type;
    double min, max;
    const char *const *choices; // ends with NULL
    // Shell patterns. An unknown heading that matches one, or that looks like a misspelling of the
    // name, is refused.
    const char *lookalikes[WS_CSV_MAX_LOOKALIKES];
} ws_csv_column_t;

// One row, in the order of the table's columns, whatever the order in the file.
typedef struct {
    const char *texts[WS_CSV_MAX_COLUMNS]; // "" if missing; they last until the next row
    double values[WS_CSV_MAX_COLUMNS];     // a number or a choice's index, else NaN
} ws_csv_row_t;

typedef struct {
    const ws_csv_column_t *columns;
    size_t column_count;
    size_t required_count; // this many of the first columns must be in the file
    bool is_read_again;    // a second pass, which does not name the ignored columns again
} ws_csv_table_t;

// Takes one row. Returning false ends the reading.
typedef bool ws_csv_take_row_t(void *context, const ws_csv_row_t *row, ws_error_t *error);

// Checks the values of each row that is not empty, and passes the row to `take_row`. An error
// starts with "line N: ", also one of `take_row`.
bool ws_csv_read(const ws_csv_table_t *table, const char *text, ws_csv_take_row_t *take_row,
                 void *context, ws_error_t *error);

// Writes the names of the table's columns as one line.
void ws_csv_write_headings(const ws_csv_table_t *table, FILE *to);
