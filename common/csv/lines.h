// A CSV file as people and spreadsheets write it, cut into its headings and its rows' fields.
// Whatever stands above the headings is a title.
#pragma once

#include "common/error.h"

#include <stdio.h>

enum { WS_CSV_MAX_FIELDS = 256 };

// Headings and fields are trimmed, and last until ws_csv_read_lines returns.
typedef struct {
    bool (*is_known)(void *context, const char *heading);
    bool (*are_headings)(void *context, char *const *fields, size_t count);
    // Marks the columns that may hold any text, in which # therefore starts no comment.
    bool (*take_headings)(void *context, char *const *headings, size_t count, bool *is_free_text,
                          ws_error_t *error);
    // Gets each row that is not empty, with one field for each heading.
    bool (*take_row)(void *context, char *const *fields, ws_error_t *error);
} ws_csv_handler_t;

// Reads the text, which has its own headings if `headings` is "". Puts "line N: " before an error.
// It is no error if no line has headings.
bool ws_csv_read_lines(const ws_csv_handler_t *handler, void *context, const char *headings,
                       const char *text, ws_error_t *error);

// The decimal marks that a file has shown so far. It starts zeroed.
typedef struct {
    bool has_decimal_comma, has_decimal_point; // that cannot group thousands
    char grouped[41];                          // the first number whose point may group thousands
} ws_csv_marks_t;

// Refuses a number of column `name` whose comma or point may as well group thousands.
bool ws_csv_check_marks(ws_csv_marks_t *marks, const char *name, const char *text,
                        ws_error_t *error);

// Reads the first `length` bytes as a number with a decimal point or a decimal comma.
bool ws_csv_parse_number(const char *text, size_t length, double *value);

// Names the marked columns to the file's author.
void ws_csv_note_ignored(char *const *headings, const bool *is_ignored, size_t count);

// These write one field and then `end`. NaN gives an empty field. A point's identity hashes what
// they write, so unlike an export they must never quote or mark more than they do.
void ws_csv_write_number(double value, char end, FILE *to);
void ws_csv_write_text(const char *text, char end, FILE *to);
