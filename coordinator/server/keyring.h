// The coordinator's key file, read again whenever it changes, and the ZeroMQ authenticator
// (RFC 27) that admits only the keys in it. A process can have one at a time.
#pragma once

#include "protocol/key.h"

typedef struct ws_keyring ws_keyring_t;

// Tells the user something; the text is one line.
typedef struct {
    void (*tell)(void *context, const char *text);
    void *context;
} ws_notices_t;

void ws_notice(const ws_notices_t *notices, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// Returns NULL on failure.
ws_keyring_t *ws_keyring_new(const char *path, ws_notices_t notices, ws_error_t *error);
void ws_keyring_destroy(ws_keyring_t *keyring);

// Makes a socket, before it binds, take only CURVE connections that this keyring admits.
bool ws_keyring_guard(const ws_keyring_t *keyring, void *socket);

// Handshakes wait until ws_keyring_serve is called; the socket is readable when one does.
zsock_t *ws_keyring_socket(const ws_keyring_t *keyring);
void ws_keyring_serve(ws_keyring_t *keyring);

// Looks whether the file has changed.
void ws_keyring_refresh(ws_keyring_t *keyring);

// By a connection's "User-Id". NULL unless its key is admitted now.
const ws_holder_t *ws_keyring_find(const ws_keyring_t *keyring, const char *user_id);
