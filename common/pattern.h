// Patterns for words, as a shell has them for the names of files.
#pragma once

#include <stdbool.h>

// Returns whether the whole text matches. In the pattern, '*' stands for any bytes, "[a-cx]" for
// one of those in the brackets, and "[!a-cx]" for any other one.
bool ws_pattern_matches(const char *pattern, const char *text);
