// Answers the workers that ask for published programs. It keeps no state for any of them, and it
// checks no signature, since the workers must not trust it anyway.
#pragma once

#include "coordinator/server/keyring.h"

// The parts that all workers together get between two calls of ws_releases_refresh.
enum { WS_RELEASE_BYTES_PER_REFRESH = 4 << 20 };

typedef struct ws_releases ws_releases_t;

// Starts to follow what is published beside the coordinator's key. With NULL, nothing ever is.
ws_releases_t *ws_releases_new(const char *key_path, ws_notices_t notices);

// Closes the files, and destroys the releases.
void ws_releases_destroy(ws_releases_t *releases);

// Notices what has been published or withdrawn, and renews the allowance of bytes.
void ws_releases_refresh(ws_releases_t *releases);

// Returns the answer to a WS_RELEASE_FETCH, which is valid until the next call of any function
// here.
ws_message_t ws_releases_answer(ws_releases_t *releases, const ws_message_t *fetch);
