// Files by their descriptors, for what stdio cannot do: reading at an offset, and locks. No child
// inherits such a descriptor by itself. Close it with ws_descriptor_close.
#pragma once

#include "common/buffer.h"

enum { WS_MAX_PATH_BYTES = 4096 };

// Opens a file for reading, without waiting even if it is a pipe. Returns -1 with errno set on
// failure.
int ws_file_open_to_read(const char *path);

// Opens a file for reading and writing, and creates it if need be. Returns -1 with errno set on
// failure.
int ws_file_open_to_write(const char *path);

// Creates a nameless file in memory with these contents, and opens it at its start. `label` shows
// in debuggers. Returns -1 with errno set on failure.
int ws_file_open_in_memory(const char *label, ws_reader_t contents);

// Reads up to `size` bytes from an offset. Returns their count, or -1 on failure.
ptrdiff_t ws_file_read_at(int descriptor, uint64_t offset, void *bytes, size_t size);

// Finds the path that the file has now. Returns false if it has none any more.
bool ws_file_find_path(int descriptor, char path[WS_MAX_PATH_BYTES]);

typedef enum { WS_LOCK_TAKEN, WS_LOCK_BUSY, WS_LOCK_UNSUPPORTED } ws_lock_outcome_t;

// Locks one byte until this descriptor is closed, without waiting. The byte may lie beyond the end.
ws_lock_outcome_t ws_file_lock_byte(int descriptor, uint64_t offset);

// Returns whether the byte is known to be locked through another descriptor, of any process.
bool ws_file_is_byte_locked(int descriptor, uint64_t offset);

// Returns whether another process may hold a lock, of the kind that SQLite takes, on these bytes.
bool ws_file_may_be_locked_by_others(int descriptor, uint64_t offset, uint64_t bytes);
