// Threads. Their locks are in common/os/sync/lock.h.
#pragma once

#include <stddef.h>
#include <stdint.h>

typedef struct ws_thread ws_thread_t;

// Starts a thread that calls `run`. A `stack_bytes` of 0 gives the system's usual stack. Returns
// NULL and sets errno on failure.
ws_thread_t *ws_thread_start(void (*run)(void *context), void *context, size_t stack_bytes);

// Waits for the thread to end, and releases it. Does nothing for NULL.
void ws_thread_join(ws_thread_t *thread);

// Lets the thread run only when nothing else wants the core. Returns 0, or an errno.
int ws_thread_set_idle_priority(ws_thread_t *thread);

// Returns a number that tells the calling thread from every other running thread of this process.
uintptr_t ws_thread_own_id(void);
