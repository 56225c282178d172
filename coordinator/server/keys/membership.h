// The coordinator's side of `join` and `join --leave`. Each change is one replacement of the key
// file, under its folder's lock, and is on the disk before it is confirmed.
#pragma once

#include "coordinator/server/keys/keyring.h"

// Carries out a WS_ENROL or a WS_RESIGN from the connection with this "User-Id". `answer` gets the
// key's name, or else why the request is not done. It never waits for the lock.
ws_verdict_t ws_membership_change(ws_keyring_t *keyring, const char *user_id,
                                  const ws_message_t *request, ws_error_t *answer);
