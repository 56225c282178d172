// Conditions on the points of a sweep, as a user writes them: "modulation=bpsk,qpsk ebn0_db<=6".
#pragma once

#include "coordinator/store/file/database.h"

// `sql` chooses sweeps in the table `outcomes`, and gains " AND ..." for each condition. Fails
// unless each names one of the columns, and words that occur there.
bool ws_conditions_to_sql(ws_database_t *database, const char *text, const char *const *columns,
                          size_t column_count, sqlite3_str *sql, ws_error_t *error);

// For a name that is none of them: says so, and names the nearest.
bool ws_fail_on_column(const char *name, const char *const *columns, size_t column_count,
                       ws_error_t *error);
