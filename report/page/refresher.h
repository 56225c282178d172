// Keeps a run's report fresh. Each one is written by a `wavesweep report` of its own, so that the
// coordinator never waits for it, and its locks on the database stay apart.
#pragma once

#include "common/error.h"

typedef struct ws_refresher ws_refresher_t;

// Fails unless a report could be written there. Both paths must outlive it. Returns NULL on
// failure.
ws_refresher_t *ws_refresher_new(const char *database_path, const char *report_path,
                                 ws_error_t *error);
void ws_refresher_destroy(ws_refresher_t *refresher);

// Starts the next one when it is due. Call it often, once the sweep is committed.
void ws_refresher_step(ws_refresher_t *refresher);

// Writes the last one, and waits for it. A failure has then been told to standard error.
bool ws_refresher_finish(ws_refresher_t *refresher);
