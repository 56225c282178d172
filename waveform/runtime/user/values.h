// Parameter values on their way over a bridge: a list with a text for each, which is empty while it
// is unset. A file stands as "@" and its hash.
#pragma once

#include "bridge/bridge.h"
#include "common/params.h"

// The first `count` of them. The block keeps its version if they are the same as before.
void ws_values_put(ws_bridge_t *bridge, size_t block, const ws_params_t *params, size_t count);

// Sets one that is no file. Derived values may lie outside their range, so that is not checked.
bool ws_value_restore(ws_params_t *params, size_t index, const char *text, ws_error_t *error);
