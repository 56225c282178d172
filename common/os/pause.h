// A pause of this machine's idle workers. It is a file in a folder where every user may write, and
// its modification time is the pause's end. Each user has one, and a reboot ends them all.
#pragma once

#include "common/error.h"

#include <time.h>

// Replaces this user's pause. `root` is as in idle_probes.h.
bool ws_pause_until(const char *root, time_t end, ws_error_t *error);

// Ends those that this user may end, and fails if another user's stays.
bool ws_pause_end(const char *root, ws_error_t *error);

// Whether any user's pause holds.
bool ws_pause_holds(const char *root);
