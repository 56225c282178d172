// Reads text files in whatever encoding editors and spreadsheets have saved them.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

// Appends the bytes of any file to `bytes`. An error names the file.
bool ws_file_read(const char *path, size_t max_megabytes, ws_buffer_t *bytes, ws_error_t *error);

// Reads a file, and decodes it as ws_text_decode does. The file may be gzipped, and the limit then
// holds for its contents too. Release the text with free(). Returns NULL on failure.
char *ws_text_file_read(const char *path, size_t max_megabytes, ws_error_t *error);

// Returns the bytes as UTF-8 with "\n" line ends, or NULL on failure. They may be UTF-8, UTF-16,
// UTF-32 or Windows-1252, with or without a byte-order mark. Release the text with free().
char *ws_text_decode(const char *bytes, size_t length, ws_error_t *error);

// Turns the minus signs, dashes, quotes and spaces of word processors into ASCII, in place.
void ws_text_make_plain(char *text);
