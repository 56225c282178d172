// Mutexes, condition variables and one-time initialisation. Each type is room for the system's own.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// A zeroed mutex is unlocked and ready for use. It needs no clearing.
typedef struct {
    uint64_t opaque[6];
} ws_mutex_t;

// Waits until the calling thread holds the mutex, which it must not hold already.
void ws_mutex_lock(ws_mutex_t *mutex);

// Releases a mutex that the calling thread holds.
void ws_mutex_unlock(ws_mutex_t *mutex);

typedef struct {
    uint64_t opaque[6];
} ws_condvar_t;

// Prepares a condition variable for use.
void ws_condvar_init(ws_condvar_t *condvar);

// Releases a condition variable on which no thread waits.
void ws_condvar_clear(ws_condvar_t *condvar);

// Unlocks the mutex, waits to be woken, and locks it again. It may also return for no reason.
void ws_condvar_wait(ws_condvar_t *condvar, ws_mutex_t *mutex);

// Waits as ws_condvar_wait does, but returns false once ws_clock_us has reached `end_us`.
bool ws_condvar_wait_until(ws_condvar_t *condvar, ws_mutex_t *mutex, int64_t end_us);

// Wakes one of the waiting threads, if there is any.
void ws_condvar_wake_one(ws_condvar_t *condvar);

// Wakes all the waiting threads.
void ws_condvar_wake_all(ws_condvar_t *condvar);

// Start it zeroed, as a static variable is.
typedef struct {
    uint64_t opaque[1];
} ws_once_t;

// Calls `initialise` if no thread has done so for this `once`, and returns when that call has.
void ws_once(ws_once_t *once, void (*initialise)(void));
