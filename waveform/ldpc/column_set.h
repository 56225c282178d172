// A set of a matrix's columns as text: numbers from 1 and ranges, joined by '/', such as 1:14/20 or
// 1:2:9. "none" is the empty set.
#pragma once

#include "common/error.h"

// Sets is_member[c] for each column c of the set, counted from 0. The `columns` flags must start as
// false. Returns false for a malformed text or a column out of range.
bool ws_column_set_parse(const char *text, bool *is_member, size_t columns, ws_error_t *error);

// Returns the canonical text of a set, or "" if it is empty. Release it with free().
char *ws_column_set_format(const bool *is_member, size_t columns);
