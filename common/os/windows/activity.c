#include "common/os/activity.h"

#include "common/os/windows/win32.h"

// The kernel's time includes that of idling.
static int64_t busy_ms_of_own_group(void) {
    FILETIME idle = {0}, kernel = {0}, user = {0};
    GetSystemTimes(&idle, &kernel, &user);
    return (ws_ticks_of(kernel) + ws_ticks_of(user) - ws_ticks_of(idle)) / WS_TICKS_PER_MS;
}

// Windows tells the times of only one group of up to 64 cores: that of the calling thread.
int64_t ws_activity_busy_ms(const char *root) {
    (void)root;
    const WORD groups = GetActiveProcessorGroupCount();
    GROUP_AFFINITY usual;
    if (groups <= 1 || !GetThreadGroupAffinity(GetCurrentThread(), &usual))
        return busy_ms_of_own_group();
    int64_t busy_ms = 0;
    for (WORD group = 0; group < groups; group++)
        if (ws_thread_move_to_group(GetCurrentThread(), group))
            busy_ms += busy_ms_of_own_group();
    SetThreadGroupAffinity(GetCurrentThread(), &usual, NULL);
    return busy_ms;
}

// Input to a console is input to its desktop.
int64_t ws_activity_terminal_quiet_ms(const char *root) {
    (void)root;
    return INT64_MAX;
}

bool ws_activity_is_on_battery(const char *root) {
    (void)root;
    SYSTEM_POWER_STATUS power;
    return GetSystemPowerStatus(&power) && power.ACLineStatus == AC_LINE_OFFLINE &&
           power.BatteryFlag != BATTERY_FLAG_NO_BATTERY;
}
