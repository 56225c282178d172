// The memory that a coordinator can count on.
#pragma once

#include <stddef.h>

// Three quarters of the least of the machine's memory, the limit of this process's control groups,
// and its `ulimit`. The rest is for the program, its messages and its threads.
size_t ws_memory_for_sweeps_bytes(void);

// Under `ulimit -v`, keeps further threads from taking address space that they do not use.
void ws_memory_spare_address_space(void);
