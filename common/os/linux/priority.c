#include "common/os/priority.h"

#include "common/os/linux/autogroup.h"

#include <sys/syscall.h>
#include <unistd.h>

void ws_priority_enter_background(void) {
    enum { IOPRIO_WHO_PROCESS = 1, IOPRIO_IDLE = 3 << 13 }; // of ioprio_set(2), which glibc lacks
    syscall(SYS_ioprio_set, IOPRIO_WHO_PROCESS, 0, IOPRIO_IDLE);
}

void ws_priority_yield_to_others(void) {
    ws_priority_enter_background();
    if (getsid(0) == getpid()) // otherwise the session has the owner's programs too
        ws_autogroup_lower(getpid());
}
