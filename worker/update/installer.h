// The files of an update, beside the installed program. A new program is first *staged* under a
// name of its own, and tried from there. Only a program that has passed is put in place, by one
// rename. So whenever the power fails, the installed program is whole, and is one that has worked.
#pragma once

#include "common/os/program.h"
#include "worker/update/trial_record.h"

// The operations on files, so that a test can stop or fail at any of them. Each is as its namesake
// in common/os/file_steps.h.
typedef struct {
    bool (*read_whole)(const char *path, size_t max_bytes, ws_buffer_t *contents);
    bool (*write_new)(const char *path, ws_reader_t bytes, bool is_program);
    bool (*sync)(const char *path);
    bool (*rename)(const char *from, const char *to);
    bool (*sync_name)(const char *path);
    void (*remove)(const char *path);
} ws_disk_t;

extern const ws_disk_t ws_real_disk;

typedef struct ws_installer ws_installer_t;

// Creates an installer for the program at this path. The disk must outlive it.
ws_installer_t *ws_installer_new(const char *installed, const ws_disk_t *disk);

// Releases the lock, and destroys the installer. It touches no file. Does nothing for NULL.
void ws_installer_destroy(ws_installer_t *installer);

// Removes what earlier updates have left. Fails if the program's folder cannot be written.
bool ws_installer_tidy(ws_installer_t *installer, ws_error_t *error);

// Checks that earlier trials allow this release now, and that no other worker is updating the file.
// The error is a whole note for `status`.
bool ws_installer_is_ready_for(ws_installer_t *installer, const ws_release_t *release,
                               int64_t now_s, ws_error_t *error);

// Writes the program for its trial, and counts that trial in advance, in case the machine does not
// survive it. On success it keeps a lock until ws_installer_commit or ws_installer_abandon.
bool ws_installer_stage(ws_installer_t *installer, const ws_release_t *release, ws_reader_t program,
                        int64_t now_s, ws_error_t *error);

// Returns the path of the staged program.
const char *ws_installer_staged_path(const ws_installer_t *installer);

// Puts the staged program in place. On failure, call ws_installer_abandon.
bool ws_installer_commit(ws_installer_t *installer, ws_error_t *error);

// Removes the staged program, and records why. Turns the reason into a whole note for `status`.
void ws_installer_abandon(ws_installer_t *installer, ws_blame_t blame, int64_t now_s,
                          ws_error_t *reason);
