// The folder of the coordinator's key, in which a running coordinator meets `keygen`, `invite` and
// `update`.
#pragma once

#include "common/os/open_file.h"
#include "protocol/address.h"

typedef struct {
    char key_path[WS_MAX_PATH_BYTES]; // of the file itself, where the given path was a link
    char path[WS_MAX_PATH_BYTES];     // whoever changes the key file holds this folder's lock
} ws_key_folder_t;

// Finds the folder of a coordinator's key.
void ws_key_folder_find(ws_key_folder_t *folder, const char *key_path);

// Finds the folder from what a user has named, which is the key or its folder. With NULL it looks
// in the usual places. Fails if the key is not there.
bool ws_key_folder_search(ws_key_folder_t *folder, const char *given, ws_error_t *error);

// Notes the address on which the coordinator listens, for `invite`. A failure is ignored, since
// the folder may be read-only.
void ws_key_folder_note_address(const ws_key_folder_t *folder, const ws_address_t *address);

// Reads the address that was noted last. Returns false if there is none.
bool ws_key_folder_read_address(const ws_key_folder_t *folder, ws_address_t *address);
