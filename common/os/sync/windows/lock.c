// On Windows, SRWLOCK_INIT and INIT_ONCE_STATIC_INIT are all zeros.
#include "common/os/sync/lock.h"

#include "common/os/sync/windows/ticks.h"

_Static_assert(sizeof(SRWLOCK) <= sizeof(ws_mutex_t), "room for a mutex");
_Static_assert(sizeof(CONDITION_VARIABLE) <= sizeof(ws_condvar_t), "room for a condition variable");
_Static_assert(sizeof(INIT_ONCE) <= sizeof(ws_once_t), "room for a once flag");

void ws_mutex_lock(ws_mutex_t *mutex) {
    AcquireSRWLockExclusive((SRWLOCK *)mutex);
}

void ws_mutex_unlock(ws_mutex_t *mutex) {
    ReleaseSRWLockExclusive((SRWLOCK *)mutex);
}

void ws_condvar_init(ws_condvar_t *condvar) {
    InitializeConditionVariable((CONDITION_VARIABLE *)condvar);
}

void ws_condvar_clear(ws_condvar_t *condvar) {
    (void)condvar; // it holds nothing
}

void ws_condvar_wait(ws_condvar_t *condvar, ws_mutex_t *mutex) {
    SleepConditionVariableSRW((CONDITION_VARIABLE *)condvar, (SRWLOCK *)mutex, INFINITE, 0);
}

// Windows' timeouts follow a coarser clock, and may end early.
bool ws_condvar_wait_until(ws_condvar_t *condvar, ws_mutex_t *mutex, int64_t end_us) {
    return SleepConditionVariableSRW((CONDITION_VARIABLE *)condvar, (SRWLOCK *)mutex,
                                     ws_timeout_ms(end_us - ws_ticks_us()), 0) ||
           ws_ticks_us() < end_us;
}

void ws_condvar_wake_one(ws_condvar_t *condvar) {
    WakeConditionVariable((CONDITION_VARIABLE *)condvar);
}

void ws_condvar_wake_all(ws_condvar_t *condvar) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)condvar);
}

void ws_once(ws_once_t *once, void (*initialise)(void)) {
    BOOL is_first = FALSE;
    InitOnceBeginInitialize((INIT_ONCE *)once, 0, &is_first, NULL);
    if (!is_first)
        return;
    initialise();
    InitOnceComplete((INIT_ONCE *)once, 0, NULL);
}
