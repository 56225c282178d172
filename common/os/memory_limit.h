// The memory that a coordinator can count on.
#pragma once

#include <stddef.h>

// Returns three quarters of the least of the machine's memory, the limit of this process's control
// groups, and its `ulimit`. The rest is left for the program, its messages and its threads.
size_t ws_memory_for_sweeps_bytes(void);

// Keeps further threads from reserving address space that they do not use, if `ulimit -v` limits
// it.
void ws_memory_spare_address_space(void);
