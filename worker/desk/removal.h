// Taking away what `join` has put on this machine, after a failure or to leave.
#pragma once

#include "worker/desk/joining.h"

// Stops the desk's worker, whoever has started it.
bool ws_desk_stop_worker(const ws_places_t *places, ws_error_t *error);

// Removes all of a role, and the program too unless the other role needs it. With `keeps_key`, the
// key and the pending settings stay, so that the join can be finished later.
bool ws_member_remove(const ws_places_t *places, ws_key_role_t role, bool keeps_key,
                      ws_error_t *error);
