// Creating, replacing and removing files and folders.
#pragma once

#include "common/buffer.h"
#include "common/error.h"

// Writes a file so that it is never seen half written: the old one stays until the new one is whole
// and on the disk. A link is followed.
bool ws_file_replace(const char *path, ws_reader_t bytes, ws_error_t *error);

// Writes a file as ws_file_replace does, but for its owner's eyes only. A file that is replaced
// keeps its owner. A link is not followed, since root may be writing in a user's folder.
bool ws_file_replace_secret(const char *path, ws_reader_t bytes, ws_error_t *error);

// Checks that the file could be written, and changes nothing. Call it before long work, so that
// the work does not end in a failure to save it.
bool ws_file_can_be_replaced(const char *path, ws_error_t *error);

// Creates an empty file that only its owner can open. Fails if the name is taken.
bool ws_file_create_private(const char *path);

// Creates a file if need be, and gives it this length and the permissions of the open file
// `original`. A link is not followed.
bool ws_file_create_like(const char *path, int original, uint64_t bytes);

// Removes a file, if there is one and this user may.
void ws_file_remove(const char *path);

// Returns the path of the folder for temporary files, with a separator at its end.
const char *ws_folder_for_temporary_files(void);

// Creates a folder that only its owner can open, unless the name is taken. Sets errno on failure.
bool ws_folder_create_private(const char *path);

// Waits until no other process holds the folder's lock, and takes it. Returns a descriptor for
// ws_folder_unlock, or -1 with errno set.
int ws_folder_lock(const char *path);

// Takes the lock as ws_folder_lock does, but fails with EWOULDBLOCK instead of waiting.
int ws_folder_try_lock(const char *path);

// Writes the folder's list of files to the disk, and releases its lock.
void ws_folder_unlock(int descriptor);
