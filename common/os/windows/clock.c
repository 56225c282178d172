#include "common/os/clock.h"

#include "common/os/sync/windows/ticks.h"

int64_t ws_clock_us(void) {
    return ws_ticks_us();
}

int ws_clock_minute_of_day(void) {
    SYSTEMTIME local;
    GetLocalTime(&local);
    return 60 * local.wHour + local.wMinute;
}

bool ws_clock_sleep_us(int64_t duration_us) {
    Sleep(ws_timeout_ms(duration_us));
    return true;
}
