// What a finished run of one point has left in its database.
#pragma once

// Returns a column of a table as text, which lasts until the next shell command.
const char *stored_text(const char *database, const char *table, const char *column);

// Returns a column of the point's results.
double stored_result(const char *database, const char *column);
