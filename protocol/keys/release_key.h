// The release key, which signs the programs that workers upgrade themselves to. It is an Ed25519
// pair in two files, so that the secret can stay offline. docs/protocol.md has their formats.
#pragma once

#include "common/error.h"

#include <stdint.h>

// The names of the files. The public one lies beside the coordinator's key.
#define WS_RELEASE_PUBLIC_FILE "release.pub"
#define WS_RELEASE_SECRET_FILE "release.key"

enum { WS_RELEASE_KEY_BYTES = 32 };

// The public half.
typedef struct {
    uint8_t bytes[WS_RELEASE_KEY_BYTES];
} ws_release_key_t;

// The secret half, from which the public one follows.
typedef struct {
    uint8_t seed[WS_RELEASE_KEY_BYTES];
} ws_release_secret_t;

typedef struct {
    char text[2 * WS_RELEASE_KEY_BYTES + 1];
} ws_release_key_text_t;

// Returns the public key as 64 hexadecimal digits.
ws_release_key_text_t ws_release_key_hex(const ws_release_key_t *key);

// Reads a public key from 64 hexadecimal digits. Fails on any other text.
bool ws_release_key_parse(ws_release_key_t *key, const char *hex, ws_error_t *error);

// Reads the file of a public key, such as DIR/release.pub.
bool ws_release_key_read(ws_release_key_t *key, const char *path, ws_error_t *error);

// Writes the file of a public key, whole or not at all.
bool ws_release_key_write(const ws_release_key_t *key, const char *path, ws_error_t *error);

// Returns the public half of a secret.
ws_release_key_t ws_release_key_of(const ws_release_secret_t *secret);

// Reads the file of a secret, and refuses one that other users can open.
bool ws_release_secret_read(ws_release_secret_t *secret, const char *path, ws_error_t *error);

// Writes the file of a secret for its owner's eyes only, whole or not at all.
bool ws_release_secret_write(const ws_release_secret_t *secret, const char *path,
                             ws_error_t *error);
