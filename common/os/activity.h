// What the kernel's files say about the use of this machine. `root` is put before each path; it is
// "" except in tests. What cannot be read counts as no use.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// The CPU time of all programs since the machine started.
int64_t ws_activity_busy_ms(const char *root);

// Since input was last read from any terminal; INT64_MAX if there is none.
int64_t ws_activity_terminal_quiet_ms(const char *root);

// Whether a battery that powers the machine discharges. It may take a while, since it asks the
// firmware.
bool ws_activity_is_on_battery(const char *root);
