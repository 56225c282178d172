// The programs that are published, as files in the folder of the coordinator's key. Each platform
// has one file, which holds the release and then the program, so that both change in one step.
#pragma once

#include "common/os/open_file.h"
#include "protocol/keys/release.h"

typedef struct {
    char text[WS_MAX_PATH_BYTES];
} ws_published_path_t;

// The program starts here. The release before it is padded with zero bytes.
enum { WS_PUBLISHED_PROGRAM_OFFSET = WS_MAX_RELEASE_BYTES };

// Returns the path of a platform's file.
ws_published_path_t ws_published_path(const char *folder, const char *platform);

// Publishes a program in the place of its platform's last one, whole or not at all. The caller
// holds the folder's lock.
bool ws_published_write(const char *folder, const ws_release_t *release, ws_reader_t program,
                        ws_error_t *error);

// Reads the release from the start of such a file, and checks that the file is long enough.
bool ws_published_read_release(int descriptor, ws_release_t *release, ws_error_t *error);

// Reads a platform's file, and checks both the signature and the program.
bool ws_published_check(const char *folder, const char *platform, const ws_release_key_t *key,
                        ws_release_t *release, ws_error_t *error);
