// Clocks and sleep, for scheduling and display. No time ever reaches a result.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Returns the microseconds since some fixed moment. This clock is never set, so it never goes back.
int64_t ws_clock_us(void);

// Returns the time of ws_clock_us in milliseconds.
static inline int64_t ws_clock_ms(void) {
    return ws_clock_us() / 1000;
}

// Returns the minutes since midnight, in the time zone that the machine has now.
int ws_clock_minute_of_day(void);

// Sleeps for so many microseconds. Returns false if a signal cut the sleep short.
bool ws_clock_sleep_us(int64_t duration_us);

// Sleeps for so many milliseconds. Returns false if a signal cut the sleep short.
static inline bool ws_clock_sleep_ms(int64_t duration_ms) {
    return ws_clock_sleep_us(1000 * duration_ms);
}
