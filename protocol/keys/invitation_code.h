// The code of an invitation, which `invite` prints and `join` reads. docs/protocol.md has its
// format.
#pragma once

#include "protocol/address.h"
#include "protocol/keys/key.h"
#include "protocol/keys/release_key.h"

enum { WS_INVITATION_SECRET_BYTES = 16 };

typedef struct {
    ws_key_role_t role;
    uint32_t expiry_s; // since 1970. It serves messages: the coordinator goes by its own record.
    uint8_t secret[WS_INVITATION_SECRET_BYTES];
    uint8_t coordinator[WS_KEY_BYTES];
    bool has_release_key;
    ws_release_key_t release_key;
    ws_address_t address;
} ws_invitation_code_t;

typedef struct {
    char text[512];
} ws_invitation_text_t;

// Returns the code as one word of letters and digits.
ws_invitation_text_t ws_invitation_code_format(const ws_invitation_code_t *code);

// Reads a code, and checks its checksum. It skips the words before the code, and all that is no
// letter or digit within and after it, since mail wraps and quotes lines.
bool ws_invitation_code_parse(ws_invitation_code_t *code, const char *text, ws_error_t *error);

// Creates the key with which the code's holder connects. It follows from all fields of the code, so
// an altered code gives a key that no coordinator knows.
ws_key_t *ws_invitation_code_key(const ws_invitation_code_t *code);

typedef struct {
    char text[32];
} ws_expiry_text_t;

// Returns a time of expiry as people read it, in UTC.
ws_expiry_text_t ws_expiry_text(int64_t expiry_s);
