// This machine's name, its system and its cores.
#pragma once

#include <stddef.h>

// Returns how many cores this process may use, by its affinity and by its CPU quota, which is
// rounded up.
size_t ws_core_count(void);

typedef struct {
    char text[256];
} ws_host_name_t;

// Returns the machine's host name, or "" if it has none.
ws_host_name_t ws_host_name(void);

typedef struct {
    char text[128];
} ws_system_name_t;

// Returns the operating system's name and release for people, such as "Ubuntu 22.04".
ws_system_name_t ws_system_name(void);

// Returns the folder that stands in for / where the system's own files are read. It is "", unless a
// test simulates a machine and names that folder in WAVESWEEP_IDLE_ROOT.
const char *ws_system_root(void);
