// Users' text in a page.
#pragma once

#include <stdio.h>

// Writes the three in a row, and escapes the middle one. Its line ends stay.
void ws_html_put(FILE *to, const char *before, const char *text, const char *after);
