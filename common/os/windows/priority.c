// Nothing here applies to the whole process. Its idle class would let the threads that talk to the
// coordinator starve, and its background mode would also cap the working set at 32 MB.
#include "common/os/priority.h"

#include "common/os/windows/win32.h"

void ws_priority_yield_to_others(void) {
    enum { FIRST_TO_END = 0x3FF };
    SetProcessShutdownParameters(FIRST_TO_END, SHUTDOWN_NORETRY);
}

void ws_priority_enter_background(void) {
    // The mode sets a priority of its own, which is higher than the idle one.
    SetThreadPriority(GetCurrentThread(), THREAD_MODE_BACKGROUND_BEGIN);
    SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_IDLE);
}
