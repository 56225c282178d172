// Unpacks files that were compressed with gzip.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

// Replaces gzipped bytes by their contents, and leaves any others as they are.
bool ws_gunzip(ws_buffer_t *bytes, size_t max_megabytes, ws_error_t *error);
