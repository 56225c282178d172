// Text files as people save them.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

// Appends the bytes of any file. The error names it.
bool ws_file_read(const char *path, size_t max_megabytes, ws_buffer_t *bytes, ws_error_t *error);

// Both return UTF-8 with "\n" line ends, to be freed, or NULL on failure. The source may be UTF-8,
// UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark. A file may be gzipped, and
// the limit then holds for its contents too.
char *ws_text_file_read(const char *path, size_t max_megabytes, ws_error_t *error);
char *ws_text_decode(const char *bytes, size_t length, ws_error_t *error);

// Turns the minus signs, dashes, quotes and spaces of word processors into ASCII, in place.
void ws_text_make_plain(char *text);
