// The single steps of putting a file in place, for callers that must order them so that a power cut
// between any two does no harm. Each sets errno on failure.
#pragma once

#include "common/buffer.h"

// Reads a whole file into an empty buffer. Fails with EFBIG if it has more than `max_bytes`.
bool ws_file_read_whole(const char *path, size_t max_bytes, ws_buffer_t *contents);

// Creates a file that everyone may read, and run too if `is_program`. Whatever had the name is
// removed first, so no link is followed.
bool ws_file_write_new(const char *path, ws_reader_t bytes, bool is_program);

// Waits until the file's contents are on the disk.
bool ws_file_sync(const char *path);

// Gives a file another name in one step, replacing any file of that name.
bool ws_file_rename(const char *from, const char *to);

// Waits until the names in the folder that holds this file are on the disk.
bool ws_file_sync_name(const char *path);
