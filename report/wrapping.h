// Prints prose within the width of a terminal.
#pragma once

#include <stddef.h>
#include <stdio.h>

// Returns the columns that UTF-8 text takes on a terminal. East Asian characters and emoji take
// two.
size_t ws_display_width(const char *text);

// Prints the text as lines of at most `width` columns, broken at spaces. A word that is longer than
// a line is broken after its '=', or failing that wherever the line is full.
void ws_print_wrapped(FILE *to, const char *text, size_t width);
