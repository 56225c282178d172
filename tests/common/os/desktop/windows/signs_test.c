// Wine has one session, which never locks, and no battery. So the sources that read those signs are
// compiled here against stand-ins for Windows' answers.
#include "common/os/windows/win32.h"
#include "tests/support/check.h"

#include <wtsapi32.h>

enum { CONSOLE = 1, REMOTE = 2, SESSIONS = 3, MINUTE_MS = 60000 };

static struct {
    DWORD own_session, now_ms, last_input_ms;
    bool hides_list, hides_facts;
    WTS_SESSION_INFOW list[SESSIONS];
    WTSINFOEXW facts[SESSIONS];
    SYSTEM_POWER_STATUS power;
} machine;

#define ProcessIdToSessionId(process, session) (*(session) = machine.own_session)
#define GetTickCount() machine.now_ms
#define GetLastInputInfo(input) ((input)->dwTime = machine.last_input_ms, true)
#define WTSGetActiveConsoleSessionId() CONSOLE
#define WTSEnumerateSessionsW(server, reserved, version, entries, count)                           \
    (*(entries) = machine.list, *(count) = SESSIONS, !machine.hides_list)
#define WTSQuerySessionInformationW(server, session, kind, answer, bytes)                          \
    (*(answer) = (wchar_t *)&machine.facts[session], *(bytes) = sizeof(WTSINFOEXW),                \
     !machine.hides_facts)
#define WTSFreeMemory(memory) (void)(memory)
#define GetSystemPowerStatus(status) (*(status) = machine.power, true)

#include "common/os/desktop/windows/sessions.c" // NOLINT(bugprone-suspicious-include)
#include "common/os/windows/activity.c"         // NOLINT(bugprone-suspicious-include)

static void log_in(DWORD session, LONG lock_state, int64_t quiet_ms) {
    const int64_t now = WS_TICKS_BEFORE_1970;
    machine.list[session] = (WTS_SESSION_INFOW){.SessionId = session, .State = WTSActive};
    machine.facts[session] = (WTSINFOEXW){
        .Level = 1,
        .Data.WTSInfoExLevel1 = {.SessionFlags = lock_state,
                                 .CurrentTime.QuadPart = now,
                                 .LastInputTime.QuadPart = now - quiet_ms * WS_TICKS_PER_MS}};
}

static int log_all_out(void **unused) {
    (void)unused;
    memset(&machine, 0, sizeof machine);
    for (DWORD i = 0; i < SESSIONS; i++)
        machine.list[i] = (WTS_SESSION_INFOW){.SessionId = i, .State = WTSDisconnected};
    return 0;
}

static int64_t quiet_ms_seen_from(DWORD session) {
    machine.own_session = session;
    ws_desktop_t *desktop = ws_desktop_new();
    const int64_t quiet_ms = ws_desktop_quiet_ms(desktop);
    ws_desktop_destroy(desktop);
    return quiet_ms;
}

TEST(a_worker_follows_the_input_and_the_lock_of_its_own_session) {
    log_in(CONSOLE, WTS_SESSIONSTATE_UNLOCK, 0);
    machine.now_ms = 5; // the count has wrapped
    machine.last_input_ms = machine.now_ms - MINUTE_MS;
    assert_int_equal(quiet_ms_seen_from(CONSOLE), MINUTE_MS);
    machine.last_input_ms = machine.now_ms + 16;
    assert_int_equal(quiet_ms_seen_from(CONSOLE), 0);
    log_in(CONSOLE, WTS_SESSIONSTATE_LOCK, 0);
    assert_int_equal(quiet_ms_seen_from(CONSOLE), INT64_MAX);
    log_in(REMOTE, WTS_SESSIONSTATE_UNLOCK, 700);
    assert_int_equal(quiet_ms_seen_from(CONSOLE), 700);
}

TEST(a_service_rests_while_a_desktop_is_unlocked_and_when_in_doubt) {
    machine.now_ms = MINUTE_MS;
    assert_int_equal(quiet_ms_seen_from(SESSION_OF_SERVICES), INT64_MAX);
    log_in(CONSOLE, WTS_SESSIONSTATE_UNLOCK, MINUTE_MS); // which Windows does not keep fresh
    assert_int_equal(quiet_ms_seen_from(SESSION_OF_SERVICES), 0);
    log_in(CONSOLE, WTS_SESSIONSTATE_LOCK, 0);
    assert_int_equal(quiet_ms_seen_from(SESSION_OF_SERVICES), INT64_MAX);
    machine.hides_facts = true;
    assert_int_equal(quiet_ms_seen_from(SESSION_OF_SERVICES), 0);
    machine.hides_list = true;
    assert_int_equal(quiet_ms_seen_from(SESSION_OF_SERVICES), 0);
    assert_int_equal(quiet_ms_seen_from(CONSOLE), MINUTE_MS);
}

TEST(only_a_battery_without_mains_counts) {
    machine.power = (SYSTEM_POWER_STATUS){AC_LINE_OFFLINE, BATTERY_FLAG_HIGH, 80, 0, 0, 0};
    assert_true(ws_activity_is_on_battery(""));
    machine.power.BatteryFlag = BATTERY_FLAG_NO_BATTERY;
    assert_false(ws_activity_is_on_battery(""));
    machine.power = (SYSTEM_POWER_STATUS){AC_LINE_ONLINE, BATTERY_FLAG_LOW, 10, 0, 0, 0};
    assert_false(ws_activity_is_on_battery(""));
    machine.power.ACLineStatus = AC_LINE_UNKNOWN;
    assert_false(ws_activity_is_on_battery(""));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_worker_follows_the_input_and_the_lock_of_its_own_session,
                               log_all_out),
        cmocka_unit_test_setup(a_service_rests_while_a_desktop_is_unlocked_and_when_in_doubt,
                               log_all_out),
        cmocka_unit_test(only_a_battery_without_mains_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
