// Escaping users' text for an HTML page.
#pragma once

#include <stdio.h>

// Writes `before`, the escaped `text` with its line ends kept, and `after`.
void ws_html_put(FILE *to, const char *before, const char *text, const char *after);
