// Keeps connections from other machines from taking this process's last descriptors, which the
// database, the key file, local workers and guests need.
#pragma once

#include <stddef.h>

// From now on, a TCP connection that would take one of the last `count` is closed at once.
void ws_connection_limit_reserve(int count);

// How many connections have been closed since the last call.
size_t ws_connection_limit_take_refusals(void);
