// One call on a thread of its own, so that an event loop need not wait for it.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

typedef struct ws_background ws_background_t;

// Starts the call on a new thread. If no thread can be started, it makes the call before it
// returns.
ws_background_t *ws_background_new(void (*call)(void *context), void *context);

// Waits for the call to return, and releases the thread. Does nothing for NULL.
void ws_background_destroy(ws_background_t *background);

// Returns whether the call has returned.
bool ws_background_is_done(const ws_background_t *background);

// Waits up to `wait_ms` for the call to return, and tells whether it has.
bool ws_background_await(ws_background_t *background, int wait_ms);

// Tells the call that its result is no longer wanted, without waiting. Does nothing for NULL.
void ws_background_abandon(ws_background_t *background);

// Returns the flag that abandoning this thread's call sets, or NULL on a thread that makes no such
// call.
const atomic_bool *ws_background_abandon_flag(void);

// Returns whether this thread makes a call that has been abandoned.
bool ws_background_is_abandoned(void);
