#include "common/os/machine.h"

#include "common/memory.h"
#include "common/os/linux/control_groups.h"

#include <math.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

static size_t allowed_core_count(void) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
    return (size_t)WS_MAX(sysconf(_SC_NPROCESSORS_ONLN), 1);
}

size_t ws_core_count(void) {
    return (size_t)fmin((double)allowed_core_count(), ceil(ws_cpu_quota_cores(ws_system_root())));
}

ws_host_name_t ws_host_name(void) {
    ws_host_name_t name = {""};
    gethostname(name.text, sizeof name.text - 1);
    return name;
}

const char *ws_system_root(void) {
    const char *root = getenv("WAVESWEEP_IDLE_ROOT");
    return root ? root : "";
}
