// Giving way to the other programs of this machine. For a thread's share of the cores, see
// common/os/thread.h.
#pragma once

// Makes this process give way, as far as that cannot starve it. On Linux the calling thread, and
// those that it starts, get idle priority on the disks; if the process leads its login session,
// that session also gets the lowest share of the cores. On Windows it never holds up a shutdown.
void ws_priority_yield_to_others(void);

// Gives the calling thread idle priority on the disks. On Windows this is the background mode, in
// which the thread also has idle priority on the cores, and its pages are the first to leave
// memory.
void ws_priority_enter_background(void);
