// One call on a thread of its own, so that an event loop need not wait for it.
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

typedef struct ws_background ws_background_t;

// Starts the call. If no thread can be started, it is made at once.
ws_background_t *ws_background_new(void (*call)(void *context), void *context);

// Waits for the call to return.
void ws_background_destroy(ws_background_t *background);

// Whether the call has returned.
bool ws_background_is_done(const ws_background_t *background);

// Waits up to `wait_ms` for the call to return, and tells whether it has.
bool ws_background_await(ws_background_t *background, int wait_ms);

// Tells the call that its result is no longer wanted, without waiting. NULL is passed over.
void ws_background_abandon(ws_background_t *background);

// For the call itself: the flag that abandoning it sets. NULL on any other thread.
const atomic_bool *ws_background_abandon_flag(void);

// Whether this thread makes a call that has been abandoned.
bool ws_background_is_abandoned(void);
