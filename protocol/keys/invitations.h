// The rules of invitations, on a coordinator's key in memory. The caller supplies the time, and
// reads and writes the file.
#pragma once

#include "protocol/keys/key.h"

typedef struct {
    char text[9];
} ws_invitation_id_t;

// Returns the name under which an invitation is listed and withdrawn. It is no secret.
ws_invitation_id_t ws_invitation_id(const ws_invitation_t *invitation);

// Returns whether the invitation is neither spent nor expired.
bool ws_invitation_is_open(const ws_invitation_t *invitation, int64_t now_s);

// Returns the invitation with this public key, or NULL.
ws_invitation_t *ws_invitation_find(const ws_key_t *coordinator,
                                    const uint8_t public_key[WS_KEY_BYTES]);

// Removes the invitation with this id. The keys that it has admitted stay.
bool ws_invitation_withdraw(ws_key_t *coordinator, const char *id, ws_error_t *error);

// Removes the invitations that have expired.
void ws_invitations_drop_expired(ws_key_t *coordinator, int64_t now_s);

// A machine's request to have its key admitted.
typedef struct {
    uint8_t invitation[WS_KEY_BYTES]; // the public key with which it has connected
    uint8_t public_key[WS_KEY_BYTES]; // its own
    const char *name;
    bool takes_other_name; // if that one is taken
} ws_enrolment_t;

typedef enum {
    WS_ENROLMENT_REFUSED,
    WS_ENROLMENT_REPEATED,
    WS_ENROLMENT_NEW
} ws_enrolment_outcome_t;

// Tells what ws_invitation_redeem would do, and changes nothing.
ws_enrolment_outcome_t ws_invitation_judge(const ws_key_t *coordinator,
                                           const ws_enrolment_t *request, int64_t now_s,
                                           ws_holder_t *holder, ws_error_t *error);

// Admits the key in the invitation's role, counts it against the invitation, and fills in its
// holder. A key that is admitted already is not counted again.
ws_enrolment_outcome_t ws_invitation_redeem(ws_key_t *coordinator, const ws_enrolment_t *request,
                                            int64_t now_s, ws_holder_t *holder, ws_error_t *error);
