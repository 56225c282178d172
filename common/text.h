// Strings and numbers. The program never calls setlocale, so all of it is in the C locale.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Appends to the string in `text`, and cuts what does not fit in `size` bytes.
void ws_text_append(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Removes white space from both ends, in place.
char *ws_text_trim(char *text);

// Turns control characters, which a terminal would obey, into spaces, and bytes that are no UTF-8
// into '?'. The second keeps line ends.
void ws_text_blank_controls(char *text);
void ws_text_blank_controls_in_lines(char *text);

// A copy without controls, indented from the second line on. Release with free().
char *ws_text_indent(const char *text, size_t length);

bool ws_text_ends_with(const char *text, const char *end); // in any letter case

// The characters in UTF-8 text.
size_t ws_text_characters(const char *text);

// Letters to insert, delete, change or swap to turn one into the other; for "did you mean".
size_t ws_text_distance(const char *a, const char *b);

// The whole text as a finite decimal number.
bool ws_parse_real(const char *text, double *value);

// The whole text as a whole number, which may be written as 1e6.
bool ws_parse_integer(const char *text, int64_t *value);

typedef struct {
    char text[32];
} ws_number_text_t;

// A short text that reads back as exactly `value`.
ws_number_text_t ws_format_real(double value);
