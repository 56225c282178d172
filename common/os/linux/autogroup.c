#include "common/os/linux/autogroup.h"

#include "common/os/clock.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define LOWEST_NICE "19"

enum { RETRY_MS = 20, PATIENCE_MS = 30000 };

bool ws_autogroup_can_be_lowered(void) {
    FILE *file = fopen("/proc/self/autogroup", "re");
    if (!file)
        return false;
    char line[64] = ""; // the file is empty in the session of process 1
    const bool is_lowest = fgets(line, sizeof line, file) && strstr(line, " nice " LOWEST_NICE);
    fclose(file);
    return !is_lowest;
}

void ws_autogroup_lower(pid_t leader) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/autogroup", leader);
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return;
    const int64_t end_ms = ws_clock_ms() + PATIENCE_MS;
    while (write(descriptor, LOWEST_NICE, strlen(LOWEST_NICE)) < 0 && errno == EAGAIN &&
           ws_clock_ms() < end_ms)
        poll(NULL, 0, RETRY_MS);
    close(descriptor);
}
