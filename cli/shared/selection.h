// The options with which export, plot and report choose among a database's results.
#pragma once

#include "cli/shared/command.h"
#include "coordinator/store/results.h"

// Reads from the open database. It should be quick, because on a network file system a reader holds
// up a run.
typedef bool ws_reading_fn(void *context, ws_database_t *database, const ws_selection_t *selection,
                           ws_error_t *error);

// Opens the database, and calls `read` with the selection that the texts of --sweep and --where
// describe.
ws_exit_t ws_read_selection(const char *path, const char *sweeps, const char *where,
                            ws_reading_fn *read, void *context, ws_error_t *error);

// Prints from the open database into memory.
typedef bool ws_printing_fn(void *context, FILE *to, ws_database_t *database,
                            const ws_selection_t *selection, ws_error_t *error);

// Calls `print` as ws_read_selection calls `read`. The text goes to standard output only once the
// database is closed, so that a slow pager cannot hold up a run.
ws_exit_t ws_print_selection(const char *path, const char *sweeps, const char *where,
                             ws_printing_fn *print, void *context, ws_error_t *error);
