#include "common/os/activity.h"

#include "common/memory.h"
#include "common/os/linux/system_file.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static glob_t find_all(const char *root, const char *pattern) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s%s", root, pattern);
    glob_t found = {0};
    glob(path, GLOB_NOSORT | GLOB_BRACE, NULL, &found);
    return found;
}

int64_t ws_activity_busy_ms(const char *root) {
    enum { USER, NICE, SYSTEM, IDLE, IO_WAIT, IRQ, SOFT_IRQ, COLUMNS };
    ws_system_line_t line = ws_system_line(root, "proc/stat");
    char *rest = line.text + strcspn(line.text, " ");
    int64_t ticks = 0;
    for (int column = 0; column < COLUMNS; column++) {
        const int64_t value = strtoll(rest, &rest, 10);
        ticks += column == IDLE || column == IO_WAIT ? 0 : value;
    }
    return ticks * 1000 / sysconf(_SC_CLK_TCK);
}

// Reading from a terminal sets its access time, as `w` knows. The kernel does so at most every 8 s.
int64_t ws_activity_terminal_quiet_ms(const char *root) {
    glob_t terminals = find_all(root, "/dev/{pts/,tty}[0-9]*");
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    int64_t quiet_ms = INT64_MAX;
    for (size_t i = 0; i < terminals.gl_pathc; i++) {
        struct stat status;
        // A time well ahead is from before the clock was set back.
        if (stat(terminals.gl_pathv[i], &status) == 0 && status.st_atime <= now.tv_sec + 1)
            quiet_ms = WS_MIN(quiet_ms, 1000 * (now.tv_sec - status.st_atime) +
                                            (now.tv_nsec - status.st_atim.tv_nsec) / 1000000);
    }
    globfree(&terminals);
    return quiet_ms;
}

static bool has_value(const char *supply, const char *name, const char *value) {
    return strcmp(ws_system_line(supply, name).text, value) == 0;
}

// A USB-C port that charges a phone "discharges" too, and so does a wireless mouse's battery, whose
// scope is "Device". An empty bay may keep the status of its last battery.
static bool is_battery_of_machine(const char *supply) {
    return (has_value(supply, "type", "Battery") || has_value(supply, "type", "UPS") ||
            has_value(supply, "type", "")) &&
           !has_value(supply, "scope", "Device") && !has_value(supply, "present", "0");
}

bool ws_activity_is_on_battery(const char *root) {
    glob_t supplies = find_all(root, "/sys/class/power_supply/*");
    bool is_discharging = false;
    for (size_t i = 0; i < supplies.gl_pathc; i++)
        is_discharging |= is_battery_of_machine(supplies.gl_pathv[i]) &&
                          has_value(supplies.gl_pathv[i], "status", "Discharging");
    globfree(&supplies);
    return is_discharging;
}
