// Writes a sweep's results as a table for people, as CSV or as JSON.
#pragma once

#include "protocol/wire.h"
#include "report/thresholds/thresholds.h"

// Writes the selected results. `form` is WS_VERB_TABLE, or a verb for CSV or JSON.
bool ws_render(FILE *to, ws_database_t *database, const ws_selection_t *selection, ws_verb_t form,
               ws_error_t *error);

// Writes the table for people, fitted to a terminal of `width` columns. With the width 0, it writes
// the whole table, as ws_render does.
bool ws_render_table(FILE *to, ws_database_t *database, const ws_selection_t *selection,
                     size_t width, ws_error_t *error);

// Prints the selection's table of thresholds, as JSON or as CSV.
bool ws_render_thresholds(FILE *to, ws_database_t *database, const ws_selection_t *selection,
                          const ws_wanted_targets_t *wanted, bool is_json, ws_error_t *error);

// Prints a sheet as JSON or as CSV.
void ws_render_sheet(FILE *to, const ws_sheet_t *sheet, bool is_json);
