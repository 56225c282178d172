// Restarting after a crash. A worker keeps nothing that it cannot lose, so it can start again.
#pragma once

#include <stdbool.h>

// Returns whether the signal is one that comes from a fault within a program.
bool ws_is_crash_signal(int signal_number);

// Makes a crash run this process's program afresh, with the same arguments, after a message and a
// moment's wait. Call it from the main thread, before any other starts. On Linux the process keeps
// its id. On Windows only a child returns from this call; see windows/supervisor.h.
void ws_restart_on_crash(void);

typedef struct ws_crash_stack ws_crash_stack_t;

// Gives the calling thread a second stack, on which a crash is handled even if the first has
// overflowed. Each thread but the main one needs its own, and destroys it before it ends.
ws_crash_stack_t *ws_crash_stack_new(void);

// Takes the second stack from the calling thread, and releases it. Does nothing for NULL.
void ws_crash_stack_destroy(ws_crash_stack_t *stack);

// Returns whether another thread has crashed, so that the main thread has a moment left to report
// it.
bool ws_restart_is_near(void);
