#include "common/os/memory_limit.h"

#include "common/os/linux/control_groups.h"
#include "common/os/machine.h"

#include <malloc.h>
#include <math.h>
#include <sys/resource.h>
#include <unistd.h>

static double soft_limit_bytes(int resource) {
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? (double)limit.rlim_cur
               : INFINITY;
}

size_t ws_memory_for_sweeps_bytes(void) {
    const double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double limit = fmin(fmin(installed, ws_memory_quota_bytes(ws_system_root())),
                              fmin(soft_limit_bytes(RLIMIT_AS), soft_limit_bytes(RLIMIT_DATA)));
    return (size_t)(0.75 * limit);
}

// glibc reserves 64 MB for each thread's arena, up to eight arenas for each core.
void ws_memory_spare_address_space(void) {
    if (isfinite(soft_limit_bytes(RLIMIT_AS)))
        mallopt(M_ARENA_MAX, 2);
}
