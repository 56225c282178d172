// Giving way to the other programs of this machine. For one thread, see common/os/thread.h.
#pragma once

// Gives idle priority on the disks to the calling thread, and to those that it starts. If this
// process leads its login session, that session also gets the lowest share of the cores.
void ws_priority_yield_to_others(void);
