// On Linux, PTHREAD_MUTEX_INITIALIZER and PTHREAD_ONCE_INIT are all zeros.
#include "common/os/sync/lock.h"

#include <pthread.h>
#include <time.h>

_Static_assert(sizeof(pthread_mutex_t) <= sizeof(ws_mutex_t), "room for a mutex");
_Static_assert(sizeof(pthread_cond_t) <= sizeof(ws_condvar_t), "room for a condition variable");
_Static_assert(sizeof(pthread_once_t) <= sizeof(ws_once_t), "room for a once flag");

void ws_mutex_lock(ws_mutex_t *mutex) {
    pthread_mutex_lock((pthread_mutex_t *)mutex);
}

void ws_mutex_unlock(ws_mutex_t *mutex) {
    pthread_mutex_unlock((pthread_mutex_t *)mutex);
}

void ws_condvar_init(ws_condvar_t *condvar) {
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init((pthread_cond_t *)condvar, &attributes);
    pthread_condattr_destroy(&attributes);
}

void ws_condvar_clear(ws_condvar_t *condvar) {
    pthread_cond_destroy((pthread_cond_t *)condvar);
}

void ws_condvar_wait(ws_condvar_t *condvar, ws_mutex_t *mutex) {
    pthread_cond_wait((pthread_cond_t *)condvar, (pthread_mutex_t *)mutex);
}

bool ws_condvar_wait_until(ws_condvar_t *condvar, ws_mutex_t *mutex, int64_t end_us) {
    const struct timespec end = {end_us / 1000000, end_us % 1000000 * 1000};
    return pthread_cond_timedwait((pthread_cond_t *)condvar, (pthread_mutex_t *)mutex, &end) == 0;
}

void ws_condvar_wake_one(ws_condvar_t *condvar) {
    pthread_cond_signal((pthread_cond_t *)condvar);
}

void ws_condvar_wake_all(ws_condvar_t *condvar) {
    pthread_cond_broadcast((pthread_cond_t *)condvar);
}

void ws_once(ws_once_t *once, void (*initialise)(void)) {
    pthread_once((pthread_once_t *)once, initialise);
}
