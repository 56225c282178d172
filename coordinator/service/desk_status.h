// Lists the farm's desks for `status`: the workers that are there, and the machines that are not.
#pragma once

#include "coordinator/server/roster.h"
#include "protocol/keys/key.h"

// Adds the roster's entries to the status, and each worker's key that none of them has. An absent
// machine is left out once its key is revoked. `coordinator` is the key that lists the admitted
// ones.
void ws_farm_status_add_desks(ws_farm_status_t *status, const ws_roster_t *roster,
                              const ws_key_t *coordinator, int64_t now_ms);
