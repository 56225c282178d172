// Files that commands write.
#pragma once

#include "common/os/file.h"

// Its ending keeps a slip of the hand from costing the sweep file or the database.
bool ws_check_report_path(const char *path, ws_error_t *error);
