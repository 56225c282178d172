// Asks the coordinator what it offers, and fetches a program that this worker may take. It is a
// state machine: messages and the time go in, and requests come out. One request is under way at a
// time, and what has arrived is kept through lost messages and new connections.
#pragma once

#include "protocol/keys/release.h"
#include "protocol/wire.h"

enum {
    WS_DOWNLOAD_ASK_MS = 3000,           // between two questions for what is offered
    WS_DOWNLOAD_DISTRUST_MS = 5 * 60000, // before a program that arrived altered is fetched again
};

typedef struct ws_download ws_download_t;

// Creates a download for a program of this version and platform, which trusts only this key.
ws_download_t *ws_download_new(const ws_release_key_t *key, const char *version,
                               const char *platform);

// Destroys the download. Does nothing for NULL.
void ws_download_destroy(ws_download_t *download);

// Returns whether a request is due, and fills it in if so.
bool ws_download_request(ws_download_t *download, int64_t now_ms, ws_message_t *request);

typedef enum {
    WS_DOWNLOAD_NOTHING,   // nothing is offered, or this very version
    WS_DOWNLOAD_REFUSED,   // the error says why
    WS_DOWNLOAD_OFFERED,   // a newer release with a sound signature awaits ws_download_start
    WS_DOWNLOAD_UNDER_WAY, // parts are missing
    WS_DOWNLOAD_COMPLETE,  // the program is here, and is the one that was signed
} ws_download_state_t;

// Takes a WS_RELEASE_PART, and returns the state after it.
ws_download_state_t ws_download_take(ws_download_t *download, const ws_message_t *answer,
                                     int64_t now_ms, ws_error_t *error);

// Starts to fetch the program that is offered.
void ws_download_start(ws_download_t *download);

// Releases what has been fetched, so that the release counts as merely offered again.
void ws_download_drop(ws_download_t *download);

// Returns the release that is offered, under way or complete.
const ws_release_t *ws_download_release(const ws_download_t *download);

// Returns the program of a complete download.
ws_reader_t ws_download_program(const ws_download_t *download);
