#include "common/os/clock.h"

#include <time.h>

int64_t ws_clock_us(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

int ws_clock_minute_of_day(void) {
    const time_t now = time(NULL);
    struct tm local = {0};
    tzset(); // a laptop may have changed its zone
    localtime_r(&now, &local);
    return 60 * local.tm_hour + local.tm_min;
}

bool ws_clock_sleep_us(int64_t duration_us) {
    const struct timespec duration = {duration_us / 1000000, duration_us % 1000000 * 1000};
    return nanosleep(&duration, NULL) == 0;
}
