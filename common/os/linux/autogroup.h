// With autogroups (see sched(7)) each session gets an equal share of the cores, whatever the
// priority of its threads. Only the nice value of the session's autogroup changes that.
#pragma once

#include <stdbool.h>
#include <sys/types.h>

// Returns whether this process's autogroup could have a lower priority. It is false on a kernel
// without autogroups.
bool ws_autogroup_can_be_lowered(void);

// Gives the lowest priority to the session that `leader` leads. It may take a moment, since the
// kernel takes only ten such changes a second from all users together.
void ws_autogroup_lower(pid_t leader);
