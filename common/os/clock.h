// Time for scheduling and display. It never reaches a result.
#pragma once

#include <stdint.h>
#include <time.h>

static inline int64_t ws_clock_us(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static inline int64_t ws_clock_ms(void) {
    return ws_clock_us() / 1000;
}
