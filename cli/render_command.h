// The child process that writes an export for a client of `wavesweep serve`.
#pragma once

#include "coordinator/service/exports.h"

// Returns an exporter that starts `wavesweep render` on the database. The path must outlive it.
ws_exporter_t ws_render_exporter(const char *database_path);
