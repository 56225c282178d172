#include "common/os/thread.h"

#include "common/memory.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>

struct ws_thread {
    pthread_t handle;
    void (*run)(void *context);
    void *context;
};

static void *run_thread(void *argument) {
    const ws_thread_t *thread = argument;
    thread->run(thread->context);
    return NULL;
}

ws_thread_t *ws_thread_start(void (*run)(void *context), void *context, size_t stack_bytes) {
    ws_thread_t *thread = ws_alloc(1, sizeof *thread);
    thread->run = run;
    thread->context = context;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    if (stack_bytes > 0)
        pthread_attr_setstacksize(&attributes, stack_bytes);
    const int cause = pthread_create(&thread->handle, &attributes, run_thread, thread);
    pthread_attr_destroy(&attributes);
    if (cause == 0)
        return thread;
    free(thread);
    errno = cause;
    return NULL;
}

void ws_thread_join(ws_thread_t *thread) {
    if (thread)
        pthread_join(thread->handle, NULL);
    free(thread);
}

int ws_thread_set_idle_priority(ws_thread_t *thread) {
    return pthread_setschedparam(thread->handle, SCHED_IDLE, &(struct sched_param){0});
}

uintptr_t ws_thread_own_id(void) {
    return (uintptr_t)pthread_self();
}
