// Signs that this machine is in use. What cannot be read counts as no use. `root` is
// ws_system_root(), or a test's own folder.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Returns the CPU time of all programs since the machine started.
int64_t ws_activity_busy_ms(const char *root);

// Returns the time since input was last read from any terminal, or INT64_MAX if there is no
// terminal.
int64_t ws_activity_terminal_quiet_ms(const char *root);

// Returns whether a battery that powers the machine is discharging. It may take a while, since it
// asks the firmware.
bool ws_activity_is_on_battery(const char *root);
