// Parameter values on their way over a bridge: a list with a text for each, which is empty while it
// is unset. A file stands as "@" and its hash.
#pragma once

#include "bridge/bridge.h"
#include "common/params.h"

// Puts the first `count` values in a block. The block keeps its version if they have not changed.
void ws_values_put(ws_bridge_t *bridge, size_t block, const ws_params_t *params, size_t count);

// Sets a value that is no file from its text in such a list. It does not check the range of a
// number, since derived values may lie outside it.
bool ws_value_restore(ws_params_t *params, size_t index, const char *text, ws_error_t *error);
