// Keeps a run's report fresh. Each one is written by a `wavesweep report` of its own, so that the
// coordinator never waits for it, and its locks on the database stay apart.
#pragma once

#include "common/error.h"

typedef struct ws_refresher ws_refresher_t;

// Creates a refresher, after checking that a report can be written there. Both paths must outlive
// it. Returns NULL on failure.
ws_refresher_t *ws_refresher_new(const char *database_path, const char *report_path,
                                 ws_error_t *error);

// Waits for any report that is being written, and releases the refresher. Does nothing for NULL.
void ws_refresher_destroy(ws_refresher_t *refresher);

// Starts the next report when it is due. Call it often, once the sweep is committed.
void ws_refresher_step(ws_refresher_t *refresher);

// Writes the final report, and waits for it. If it fails, the reason is already on standard error.
bool ws_refresher_finish(ws_refresher_t *refresher);
