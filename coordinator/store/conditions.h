// Conditions on the points of a sweep, as a user writes them: "modulation=bpsk,qpsk ebn0_db<=6".
#pragma once

#include "coordinator/store/file/database.h"

// Appends " AND ..." to `sql` for each condition in `text`. `sql` must already choose sweeps in the
// table `outcomes`. Fails if a condition names none of the columns, or a word that no point has.
bool ws_conditions_to_sql(ws_database_t *database, const char *text, const char *const *columns,
                          size_t column_count, sqlite3_str *sql, ws_error_t *error);

// Sets an error which says that `name` is none of the columns and suggests the nearest, and returns
// false.
bool ws_fail_on_column(const char *name, const char *const *columns, size_t column_count,
                       ws_error_t *error);
