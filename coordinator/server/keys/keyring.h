// The coordinator's key file, read again whenever it changes, and the ZeroMQ authenticator
// (RFC 27) that admits only the keys and the open invitations in it. A process can have one at a
// time.
#pragma once

#include "coordinator/server/notices.h"
#include "protocol/keys/key.h"

typedef struct ws_keyring ws_keyring_t;

// Reads the key file, and starts the authenticator. Returns NULL on failure.
ws_keyring_t *ws_keyring_new(const char *path, ws_notices_t notices, ws_error_t *error);

// Stops the authenticator, and destroys the keyring.
void ws_keyring_destroy(ws_keyring_t *keyring);

// Makes a socket, before it binds, take only CURVE connections that this keyring admits.
bool ws_keyring_guard(const ws_keyring_t *keyring, void *socket);

// Returns the authenticator's socket, which is readable when a handshake waits for
// ws_keyring_serve.
zsock_t *ws_keyring_socket(const ws_keyring_t *keyring);

// Answers the handshakes that are waiting.
void ws_keyring_serve(ws_keyring_t *keyring);

// Returns the coordinator's key, with those that it admits. It is valid until the file is read
// again.
const ws_key_t *ws_keyring_key(const ws_keyring_t *keyring);

// Reads the key file again if it has changed.
void ws_keyring_refresh(ws_keyring_t *keyring);

// Returns the holder of the key that a connection's "User-Id" names, or NULL unless that key is
// admitted now.
const ws_holder_t *ws_keyring_find(const ws_keyring_t *keyring, const char *user_id);

// Returns the invitation that a connection's "User-Id" names, or NULL unless that is open now.
const ws_invitation_t *ws_keyring_find_invitation(const ws_keyring_t *keyring, const char *user_id);

// Returns the path of the key file.
const char *ws_keyring_path(const ws_keyring_t *keyring);

// Gives a notice that strangers can cause, and so at most one a minute.
void ws_keyring_complain(ws_keyring_t *keyring, const char *text);

// Returns where the keyring's notices go.
const ws_notices_t *ws_keyring_notices(const ws_keyring_t *keyring);
