// A CSV file whose columns have fixed names and types.
#pragma once

#include "common/csv/lines.h"

enum { WS_CSV_MAX_COLUMNS = 16, WS_CSV_MAX_LOOKALIKES = 4 };

typedef enum { WS_CSV_REAL, WS_CSV_WHOLE, WS_CSV_CHOICE, WS_CSV_TEXT } ws_csv_type_t;

typedef struct {
    const char *name; // in lower case
    ws_csv_type_t type;
    double min, max;
    const char *const *choices; // ends with NULL
    // Shell patterns. A heading that matches one, or is a slip away from the name, is refused.
    const char *lookalikes[WS_CSV_MAX_LOOKALIKES];
} ws_csv_column_t;

// In the order of the table's columns, whatever the file's.
typedef struct {
    const char *texts[WS_CSV_MAX_COLUMNS]; // "" if missing; they last until the next row
    double values[WS_CSV_MAX_COLUMNS];     // a number or a choice's index, else NaN
} ws_csv_row_t;

typedef struct {
    const ws_csv_column_t *columns;
    size_t column_count;
    size_t required_count; // so many of the first columns must be among the headings
    bool is_read_again;    // so its author has been told already which columns are ignored
} ws_csv_table_t;

typedef bool ws_csv_take_row_t(void *context, const ws_csv_row_t *row, ws_error_t *error);

// Hands over each row that is not empty. Puts "line N: " before an error, those of `take_row` too.
bool ws_csv_read(const ws_csv_table_t *table, const char *text, ws_csv_take_row_t *take_row,
                 void *context, ws_error_t *error);

void ws_csv_write_headings(const ws_csv_table_t *table, FILE *to);
