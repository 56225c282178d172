// What the commands of every system need of databases, which only the Linux program opens.
#pragma once

#include "common/exit_status.h"
#include "protocol/wire.h"

// Returns the format of the databases that this program writes, or 0 if it opens none.
int ws_databases_format(void);

// Prints the results that the texts of --sweep and --where select from a database, in this form.
ws_exit_t ws_databases_export(const char *path, const char *sweeps, const char *where,
                              ws_verb_t form, ws_error_t *error);
