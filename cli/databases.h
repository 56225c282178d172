// What the commands of every system need of databases, which only the Linux program opens.
#pragma once

#include "common/exit_status.h"
#include "protocol/wire.h"

// Returns the format of the databases that this program writes, or 0 if it opens none.
int ws_databases_format(void);

// The options of `export`, as their texts.
typedef struct {
    const char *sweeps, *where, *targets, *target_of;
    ws_verb_t form;
} ws_export_options_t;

// Prints the results that the options select from a database.
ws_exit_t ws_databases_export(const char *path, const ws_export_options_t *options,
                              ws_error_t *error);
