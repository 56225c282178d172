// Files that must never be seen half written, and the file systems that hold them.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

// The old file stays until the new one is whole and on the disk. A link is followed.
bool ws_file_replace(const char *path, ws_reader_t bytes, ws_error_t *error);

// With mode 0600, and never through a link, since root may be writing in a user's folder. A file
// that is replaced keeps its owner.
bool ws_file_replace_secret(const char *path, ws_reader_t bytes, ws_error_t *error);

// Tries the folder and changes nothing, so that long work need not end in a failure to save it.
bool ws_file_can_be_replaced(const char *path, ws_error_t *error);

// In doubt, it is.
bool ws_file_is_on_network(int fd);
