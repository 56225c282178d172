// Strings and numbers. The program never calls setlocale, so all of it is in the C locale.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Appends to the string in `text`, and cuts what does not fit in `size` bytes.
void ws_text_append(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Removes white space from the end of the text, and returns where it starts after any white space.
char *ws_text_trim(char *text);

// Turns control characters, which a terminal would obey, into spaces, and bytes that are no UTF-8
// into '?'.
void ws_text_blank_controls(char *text);

// Does as ws_text_blank_controls does, but keeps line ends.
void ws_text_blank_controls_in_lines(char *text);

// Returns a copy without control characters, indented from the second line on. Release it with
// free().
char *ws_text_indent(const char *text, size_t length);

// Returns whether the text ends with `end`, in any letter case.
bool ws_text_ends_with(const char *text, const char *end);

// Returns the number of characters in UTF-8 text.
size_t ws_text_characters(const char *text);

// Returns how many letters must be inserted, deleted, changed or swapped to turn one text into the
// other. It serves to suggest what a user meant.
size_t ws_text_distance(const char *a, const char *b);

// Reads the whole text as a finite decimal number. Fails on any other text.
bool ws_parse_real(const char *text, double *value);

// Reads the whole text as a whole number, which may be written as 1e6. Fails on any other text.
bool ws_parse_integer(const char *text, int64_t *value);

typedef struct {
    char text[32];
} ws_number_text_t;

// Returns a short text that reads back as exactly `value`.
ws_number_text_t ws_format_real(double value);
