// Pipes through which this process reads a child's output without ever waiting for it.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// Close each end with ws_descriptor_close.
typedef struct {
    int reading_end, writing_end;
} ws_pipe_t;

// Opens a pipe that holds `capacity_bytes` if the system allows that, or its usual amount for 0. On
// failure it sets errno, and both ends are -1.
bool ws_pipe_open(ws_pipe_t *ends, size_t capacity_bytes);

// Reads up to `size` bytes of what is in the pipe now, and returns their count. Returns -1 if it is
// empty, and 0 if it is also closed at the other end.
ptrdiff_t ws_pipe_read(int reading_end, void *bytes, size_t size);
