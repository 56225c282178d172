#include "common/os/background.h"

#include "common/memory.h"

#include <pthread.h>
#include <stdlib.h>
#include <time.h>

// A coordinator may have a hundred of these threads under `ulimit -v`. No frame is over 100 kB, and
// users' code runs in other processes.
enum { STACK_BYTES = 2 << 20 };

struct ws_background {
    void (*call)(void *context);
    void *context;
    pthread_t thread;
    bool has_thread;
    atomic_bool is_done, is_abandoned;
    pthread_mutex_t mutex;
    pthread_cond_t done;
};

static _Thread_local const ws_background_t *current;

static void *run(void *argument) {
    ws_background_t *background = argument;
    current = background;
    background->call(background->context);
    current = NULL;
    pthread_mutex_lock(&background->mutex);
    background->is_done = true;
    pthread_cond_signal(&background->done);
    pthread_mutex_unlock(&background->mutex);
    return NULL;
}

ws_background_t *ws_background_new(void (*call)(void *context), void *context) {
    ws_background_t *background = ws_alloc(1, sizeof *background);
    background->call = call;
    background->context = context;
    pthread_mutex_init(&background->mutex, NULL);
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&background->done, &attributes);
    pthread_condattr_destroy(&attributes);
    pthread_attr_t thread;
    pthread_attr_init(&thread);
    pthread_attr_setstacksize(&thread, STACK_BYTES);
    background->has_thread = pthread_create(&background->thread, &thread, run, background) == 0;
    pthread_attr_destroy(&thread);
    if (!background->has_thread)
        run(background);
    return background;
}

void ws_background_destroy(ws_background_t *background) {
    if (!background)
        return;
    if (background->has_thread)
        pthread_join(background->thread, NULL);
    pthread_cond_destroy(&background->done);
    pthread_mutex_destroy(&background->mutex);
    free(background);
}

bool ws_background_is_done(const ws_background_t *background) {
    return background->is_done;
}

bool ws_background_await(ws_background_t *background, int wait_ms) {
    struct timespec end;
    clock_gettime(CLOCK_MONOTONIC, &end);
    const long long end_ns = end.tv_nsec + 1000000LL * wait_ms;
    end.tv_sec += (time_t)(end_ns / 1000000000);
    end.tv_nsec = (long)(end_ns % 1000000000);
    pthread_mutex_lock(&background->mutex);
    while (!background->is_done &&
           pthread_cond_timedwait(&background->done, &background->mutex, &end) == 0)
        continue;
    pthread_mutex_unlock(&background->mutex);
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
