#include "common/os/background.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/sync/lock.h"
#include "common/os/thread.h"

#include <stdlib.h>

// A coordinator may have a hundred of these threads under `ulimit -v`. No frame is over 100 kB, and
// users' code runs in other processes.
enum { STACK_BYTES = 2 << 20 };

struct ws_background {
    void (*call)(void *context);
    void *context;
    ws_thread_t *thread; // NULL if none could be started
    atomic_bool is_done, is_abandoned;
    ws_mutex_t mutex;
    ws_condvar_t done;
};

static _Thread_local const ws_background_t *current;

static void run(void *argument) {
    ws_background_t *background = argument;
    current = background;
    background->call(background->context);
    current = NULL;
    ws_mutex_lock(&background->mutex);
    background->is_done = true;
    ws_condvar_wake_one(&background->done);
    ws_mutex_unlock(&background->mutex);
}

ws_background_t *ws_background_new(void (*call)(void *context), void *context) {
    ws_background_t *background = ws_alloc(1, sizeof *background);
    background->call = call;
    background->context = context;
    ws_condvar_init(&background->done);
    background->thread = ws_thread_start(run, background, STACK_BYTES);
    if (!background->thread)
        run(background);
    return background;
}

void ws_background_destroy(ws_background_t *background) {
    if (!background)
        return;
    ws_thread_join(background->thread);
    ws_condvar_clear(&background->done);
    free(background);
}

bool ws_background_is_done(const ws_background_t *background) {
    return background->is_done;
}

bool ws_background_await(ws_background_t *background, int wait_ms) {
    const int64_t end_us = ws_clock_us() + 1000 * (int64_t)wait_ms;
    ws_mutex_lock(&background->mutex);
    while (!background->is_done &&
           ws_condvar_wait_until(&background->done, &background->mutex, end_us))
        continue;
    ws_mutex_unlock(&background->mutex);
    return background->is_done;
}

void ws_background_abandon(ws_background_t *background) {
    if (background)
        background->is_abandoned = true;
}

const atomic_bool *ws_background_abandon_flag(void) {
    return current ? &current->is_abandoned : NULL;
}

bool ws_background_is_abandoned(void) {
    return current && current->is_abandoned;
}
