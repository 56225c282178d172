// Files that commands write.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

// The old file stays until the new one is whole. Without bytes, it only tries the folder.
bool ws_file_replace(const char *path, ws_reader_t bytes, ws_error_t *error);

// Its ending keeps a slip of the hand from costing the sweep file or the database.
bool ws_check_report_path(const char *path, ws_error_t *error);
