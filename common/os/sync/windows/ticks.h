// The clock that timed waits and common/os/clock.h share.
#pragma once

#include <stdint.h>
#include <windows.h>

// Returns the microseconds of the performance counter.
static inline int64_t ws_ticks_us(void) {
    LARGE_INTEGER ticks, per_s;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&per_s);
    return ticks.QuadPart / per_s.QuadPart * 1000000 +
           ticks.QuadPart % per_s.QuadPart * 1000000 / per_s.QuadPart;
}

// Returns a finite timeout for Windows, rounded up.
static inline DWORD ws_timeout_ms(int64_t duration_us) {
    const int64_t duration_ms = duration_us > 0 ? (duration_us - 1) / 1000 + 1 : 0;
    return duration_ms < INFINITE ? (DWORD)duration_ms : INFINITE - 1;
}
