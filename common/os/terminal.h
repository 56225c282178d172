// What a program needs to know of the terminal that a stream may write to.
#pragma once

#include <stdbool.h>
#include <stdio.h>

// Returns whether the stream is a terminal that obeys the escape sequences for redrawing lines.
bool ws_terminal_can_redraw(FILE *stream);

// Returns the terminal's width in columns, or 0 if the stream is no terminal. A terminal that does
// not tell its width counts as 80 columns wide.
size_t ws_terminal_columns(FILE *stream);

// Returns the terminal's height in rows, or 0 if the stream is no terminal or does not tell.
size_t ws_terminal_rows(FILE *stream);
