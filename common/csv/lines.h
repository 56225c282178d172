// Splits a CSV file, as people and spreadsheets write it, into its headings and the fields of its
// rows. Lines above the headings are a title, and are skipped.
#pragma once

#include "common/error.h"

#include <stdio.h>

enum { WS_CSV_MAX_FIELDS = 256 };

// What the caller supplies to ws_csv_read_lines. Headings and fields are trimmed, and last until
// that returns.
typedef struct {
    // Returns whether the caller reads the column with this heading.
    bool (*is_known)(void *context, const char *heading);
    // Returns whether a line's fields are the headings, rather than a title.
    bool (*are_headings)(void *context, char *const *fields, size_t count);
    // Takes the headings. It sets `is_free_text` for the columns that may hold any text, where #
    // therefore starts no comment.
    bool (*take_headings)(void *context, char *const *headings, size_t count, bool *is_free_text,
                          ws_error_t *error);
    // Takes a row that is not empty, with one field for each heading.
    bool (*take_row)(void *context, char *const *fields, ws_error_t *error);
} ws_csv_handler_t;

// Reads `text` and passes its headings and rows to the handler. `headings` is "", or a line of
// headings for a text that has none. An error starts with "line N: ". It is no error if no line has
// headings.
bool ws_csv_read_lines(const ws_csv_handler_t *handler, void *context, const char *headings,
                       const char *text, ws_error_t *error);

// Cuts the next row off `rest`, splits it in place, and adds its lines to `lines`. Returns the
// count of its fields, without empty ones at the end. `rest` is NULL after the last row.
size_t ws_csv_take_fields(char **rest, char separator, size_t *lines,
                          char *fields[WS_CSV_MAX_FIELDS]);

// Returns whether the text is what a spreadsheet's row of totals starts with.
bool ws_csv_names_totals(const char *text);

// The decimal marks that a file has shown so far. It starts zeroed.
typedef struct {
    bool has_decimal_comma, has_decimal_point; // a point that cannot be a thousands separator
    char grouped[41];                          // the first number whose point may group thousands
} ws_csv_marks_t;

// Checks the decimal mark of a number in the column `name`, and notes it in `marks`. Fails if its
// comma or point could also be a thousands separator.
bool ws_csv_check_marks(ws_csv_marks_t *marks, const char *name, const char *text,
                        ws_error_t *error);

// Reads the first `length` bytes as a number with a decimal point or a decimal comma. Returns false
// if they are no number.
bool ws_csv_parse_number(const char *text, size_t length, double *value);

// Tells the user, through ws_file_note, which columns are ignored.
void ws_csv_note_ignored(char *const *headings, const bool *is_ignored, size_t count);

// Writes a number as one field, and then `end`. NaN gives an empty field.
void ws_csv_write_number(double value, char end, FILE *to);

// Writes a text as one field, and then `end`. It quotes only a text with a comma or a quote. That
// must not change: a point's identity hashes the files that are written with it.
void ws_csv_write_text(const char *text, char end, FILE *to);
