// The process in which a plug-in runs.
#pragma once

#include "common/error.h"

// Answers the host's calls on the descriptors of bridge/calls.h, until the host ends this process.
// Returns only if there is no bridge.
void ws_plugin_guest_serve(ws_error_t *error);
