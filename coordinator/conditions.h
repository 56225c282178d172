// Conditions on the points of a sweep, as a user writes them: "modulation=bpsk,qpsk ebn0_db<=6".
#pragma once

#include "common/error.h"

#include <sqlite3.h>

// Appends " AND ..." on the table `outcomes` for each. Fails unless each names one of the columns.
bool ws_conditions_to_sql(const char *text, const char *const *columns, size_t column_count,
                          sqlite3_str *sql, ws_error_t *error);

// For a name that is none of them: says so, and names the nearest.
bool ws_fail_on_column(const char *name, const char *const *columns, size_t column_count,
                       ws_error_t *error);
