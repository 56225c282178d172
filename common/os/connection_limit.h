// Keeps connections from other machines from taking this process's last descriptors, which the
// database, the key file, local workers and guests need.
#pragma once

#include <stddef.h>

// Reserves the last `count` descriptors: a TCP connection that would take one is closed at once.
void ws_connection_limit_reserve(int count);

// Returns how many connections have been closed that way since the last call.
size_t ws_connection_limit_take_refusals(void);
