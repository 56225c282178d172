// A worker holds no state, so after a crash it can simply start again.
#pragma once

#include <stdbool.h>

// Whether it comes from a fault within a program.
bool ws_is_crash_signal(int signal_number);

// From now on a fatal signal makes this process run its program afresh, with the same arguments
// and process id. Call it from the main thread, before any other starts. If this start follows a
// crash, it says so and waits a moment.
void ws_restart_on_crash(void);

typedef struct ws_crash_stack ws_crash_stack_t;

// Gives the calling thread a second stack, on which a crash is handled even if the first has
// overflowed. Each thread but the main one needs its own, and destroys it before it ends.
ws_crash_stack_t *ws_crash_stack_new(void);
void ws_crash_stack_destroy(ws_crash_stack_t *stack);

// Another thread has crashed, and the main thread has a moment left to say so.
bool ws_restart_is_near(void);
