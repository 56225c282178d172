#include "common/os/thread.h"

#include "common/memory.h"
#include "common/os/windows/win32.h"

#include <errno.h>
#include <process.h>
#include <stdatomic.h>

struct ws_thread {
    HANDLE handle;
    void (*run)(void *context);
    void *context;
};

static unsigned WINAPI run_thread(void *argument) {
    const ws_thread_t *thread = argument;
    thread->run(thread->context);
    return 0;
}

// Windows 10 keeps a process within one group of up to 64 cores. So the threads are dealt out, each
// to the group of the next core.
static void choose_group(HANDLE thread) {
    static atomic_uint dealt;
    const WORD groups = GetActiveProcessorGroupCount();
    if (groups <= 1)
        return;
    DWORD core = dealt++ % GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
    WORD group = 0;
    for (; group + 1 < groups && core >= GetActiveProcessorCount(group); group++)
        core -= GetActiveProcessorCount(group);
    ws_thread_move_to_group(thread, group);
}

ws_thread_t *ws_thread_start(void (*run)(void *context), void *context, size_t stack_bytes) {
    ws_thread_t *thread = ws_alloc(1, sizeof *thread);
    *thread = (ws_thread_t){.run = run, .context = context};
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    thread->handle = (HANDLE)_beginthreadex(NULL, (unsigned)stack_bytes, run_thread, thread,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    if (!thread->handle) {
        free(thread);
        errno = EAGAIN;
        return NULL;
    }
    choose_group(thread->handle);
    return thread;
}

void ws_thread_join(ws_thread_t *thread) {
    if (!thread)
        return;
    WaitForSingleObject(thread->handle, INFINITE);
    CloseHandle(thread->handle);
    free(thread);
}

int ws_thread_set_idle_priority(ws_thread_t *thread) {
    SetThreadPriorityBoost(thread->handle, TRUE); // or the end of each wait would raise it
    return SetThreadPriority(thread->handle, THREAD_PRIORITY_IDLE) || ws_set_errno_from_windows()
               ? 0
               : errno;
}

uintptr_t ws_thread_own_id(void) {
    return GetCurrentThreadId();
}
