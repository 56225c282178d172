// Checks the path of a file that a command is about to write.
#pragma once

#include "common/os/file.h"

// Fails unless the path ends in .html or .htm and can be written. The ending keeps a typing mistake
// from overwriting the sweep file or the database.
bool ws_check_report_path(const char *path, ws_error_t *error);
