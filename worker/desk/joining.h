// Setting this machine up as a desk or a client of a farm, and undoing that.
#pragma once

#include "common/os/setup/places.h"
#include "common/params.h"
#include "protocol/keys/invitation_code.h"

#include <stdio.h>

// Returns the files of the desk, for the role of a worker, or else those of the client.
const ws_member_files_t *ws_member_files(const ws_places_t *places, ws_key_role_t role);

// Returns whether a join in this role has been completed.
bool ws_has_joined(const ws_places_t *places, ws_key_role_t role);

// Returns whether anything of a join in this role is there, even of an unfinished one.
bool ws_has_begun_to_join(const ws_places_t *places, ws_key_role_t role);

typedef struct {
    const ws_invitation_code_t *code; // NULL for one that has joined, and only sets up again
    ws_key_role_t role;               // the code's, if there is one
    const ws_params_t *options;       // those named like a saved setting replace it
    size_t option_count;
    bool accepts_updates;
} ws_join_wishes_t;

// Has the coordinator admit a key of this machine, saves the settings, and for a desk starts the
// worker. Then it tells `report` what it has set up. Joining the same farm again keeps the key. A
// first join that fails leaves nothing behind, apart from a key that may have been admitted.
bool ws_join(const ws_places_t *places, const ws_join_wishes_t *wishes, FILE *report,
             ws_error_t *error);

// Has the coordinator drop the key of this role if it can be reached, stops the worker, and removes
// all that the role alone needs.
bool ws_leave(const ws_places_t *places, ws_key_role_t role, FILE *report, ws_error_t *error);
