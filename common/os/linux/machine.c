#include "common/os/machine.h"

#include "common/memory.h"
#include "common/os/linux/control_groups.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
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

// Copies the value of a line of os-release(5), if it has this key.
static void take_value(char *to, size_t size, const char *line, const char *key) {
    if (strncmp(line, key, strlen(key)) != 0)
        return;
    const char *value = line + strlen(key) + strspn(line + strlen(key), "\"'");
    snprintf(to, size, "%.*s", (int)strcspn(value, "\"'\n"), value);
}

ws_system_name_t ws_system_name(void) {
    char line[256], name[64] = "Linux", release[32] = "";
    FILE *file = fopen("/etc/os-release", "re");
    while (file && fgets(line, sizeof line, file)) {
        take_value(name, sizeof name, line, "NAME=");
        take_value(release, sizeof release, line, "VERSION_ID=");
    }
    if (file)
        fclose(file);
    char *needless = strstr(name, " GNU/Linux");
    if (needless)
        *needless = '\0';
    ws_system_name_t system;
    snprintf(system.text, sizeof system.text, "%s%s%s", name, *release ? " " : "", release);
    return system;
}

const char *ws_system_root(void) {
    const char *root = getenv("WAVESWEEP_IDLE_ROOT");
    return root ? root : "";
}
