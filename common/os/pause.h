// A pause of this machine's idle workers. It is a file in a folder where every user may write, and
// its modification time is the pause's end. Each user has one, and a reboot ends them all. `root`
// is ws_system_root(), or a test's own folder.
#pragma once

#include "common/error.h"

#include <time.h>

// Sets this user's pause to last until `end`, in place of any earlier one.
bool ws_pause_until(const char *root, time_t end, ws_error_t *error);

// Ends the pauses that this user may end. Fails if another user's pause stays.
bool ws_pause_end(const char *root, ws_error_t *error);

// Returns whether any user's pause holds.
bool ws_pause_holds(const char *root);
