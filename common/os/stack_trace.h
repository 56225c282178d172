// Telling a user where in a plug-in it has crashed or hangs.
#pragma once

#include "common/os/shared_library.h"

// Makes a fatal signal or SIGUSR1 print the stack on standard error, and then end the process. The
// trace shows the library as `name`, and ends with its outermost call. Call it once, before the
// library is loaded.
void ws_stack_trace_install(const ws_shared_library_t *library, const char *name);
