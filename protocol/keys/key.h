// Key files. Each holds one CURVE secret. The coordinator's also lists the keys that it admits, and
// the others name the coordinator's public key. docs/protocol.md has the format.
#pragma once

#include "protocol/wire.h"

enum { WS_KEY_BYTES = 32, WS_MAX_ADMITTED_KEYS = 10000, WS_MAX_INVITATIONS = 1000 };

typedef enum { WS_COORDINATOR, WS_WORKER, WS_CLIENT, WS_KEY_ROLES } ws_key_role_t;

// Returns the role's name, as key files spell it.
const char *ws_key_role_name(ws_key_role_t role);

typedef struct {
    char name[WS_MAX_NAME_BYTES + 1];
    ws_key_role_t role;
    uint8_t public_key[WS_KEY_BYTES];
    bool has_joined; // by an invitation, so the key is one machine's, which may also give it up
} ws_holder_t;

// What the coordinator keeps of an invitation. The code cannot be made again from it.
typedef struct {
    ws_key_role_t role;
    uint8_t public_key[WS_KEY_BYTES];
    int64_t expiry_s; // since 1970
    int64_t machines, used;
} ws_invitation_t;

typedef struct {
    ws_holder_t holder;
    uint8_t secret[WS_KEY_BYTES];
    uint8_t coordinator[WS_KEY_BYTES]; // not in the coordinator's key
    ws_holder_t *admitted;             // only in the coordinator's key
    size_t admitted_count;
    ws_invitation_t *invitations; // only in the coordinator's key
    size_t invitation_count;
} ws_key_t;

// Checks the name of a key or a machine. It has up to WS_MAX_NAME_BYTES letters, digits, '.', '_'
// and '-', and starts with a letter or a digit.
bool ws_name_check(const char *name, ws_error_t *error);

// Creates the coordinator's key of a new farm, which admits nobody yet.
ws_key_t *ws_key_new(void);

// Creates a key for the farm of this coordinator's public key, which does not admit it yet.
ws_key_t *ws_key_new_member(ws_key_role_t role, const uint8_t coordinator[WS_KEY_BYTES]);

// Adds a public key to those that the coordinator's key admits. Fails if its name is taken.
bool ws_key_admit(ws_key_t *coordinator, const ws_holder_t *holder, ws_error_t *error);

// Adds an invitation to the coordinator's key. Fails if there are too many.
bool ws_key_add_invitation(ws_key_t *coordinator, const ws_invitation_t *invitation,
                           ws_error_t *error);

// Creates a key, and adds it to those that the coordinator's key admits. Returns NULL on failure.
ws_key_t *ws_key_issue(ws_key_t *coordinator, const char *name, ws_key_role_t role,
                       ws_error_t *error);

// Removes the key of this name from those that the coordinator's key admits. Fails if there is
// none.
bool ws_key_revoke(ws_key_t *coordinator, const char *name, ws_error_t *error);

// Wipes the secret from memory, and releases the key. Does nothing for NULL.
void ws_key_destroy(ws_key_t *key);

// Reads a key file. It refuses a key of another role, and a file that other users can open. Returns
// NULL on failure.
ws_key_t *ws_key_read(const char *path, ws_key_role_t role, ws_error_t *error);

// Writes a key file that only its owner can open, whole or not at all. A file that is replaced
// keeps its owner.
bool ws_key_write(const ws_key_t *key, const char *path, ws_error_t *error);
