#include "common/os/desktop/desktop.h"

#include "common/memory.h"
#include "common/os/desktop/windows/session.h"

#include <windows.h>

#include <wtsapi32.h>

enum { SESSION_OF_SERVICES = 0, TICKS_PER_MS = 10000, MOST_AHEAD_MS = 60000 };

struct ws_desktop {
    DWORD own_session;
    bool has_warned;
};

ws_desktop_t *ws_desktop_new(void) {
    ws_desktop_t *desktop = ws_alloc(1, sizeof *desktop);
    ProcessIdToSessionId(GetCurrentProcessId(), &desktop->own_session);
    return desktop;
}

void ws_desktop_destroy(ws_desktop_t *desktop) {
    free(desktop);
}

// The count of ticks wraps after 49 days, and a program may date its input a little ahead.
static int64_t own_quiet_ms(const ws_desktop_t *desktop) {
    LASTINPUTINFO input = {.cbSize = sizeof input};
    if (desktop->own_session == SESSION_OF_SERVICES || !GetLastInputInfo(&input))
        return WS_UNKNOWN_MS;
    const DWORD quiet_ms = GetTickCount() - input.dwTime;
    return quiet_ms > (DWORD)-MOST_AHEAD_MS ? 0 : quiet_ms;
}

static ws_session_t read_session(const ws_desktop_t *desktop, const WTS_SESSION_INFOW *entry) {
    ws_session_t session = {.is_active = entry->State == WTSActive,
                            .is_remote = entry->SessionId != WTSGetActiveConsoleSessionId(),
                            .own_quiet_ms = entry->SessionId == desktop->own_session
                                                ? own_quiet_ms(desktop)
                                                : WS_UNKNOWN_MS,
                            .told_quiet_ms = WS_UNKNOWN_MS};
    WTSINFOEXW *answer = NULL;
    DWORD bytes = 0;
    if (!session.is_active ||
        !WTSQuerySessionInformationW(WTS_CURRENT_SERVER_HANDLE, entry->SessionId, WTSSessionInfoEx,
                                     (wchar_t **)&answer, &bytes))
        return session;
    if (bytes >= sizeof *answer && answer->Level == 1) {
        const WTSINFOEX_LEVEL1_W *facts = &answer->Data.WTSInfoExLevel1;
        session.is_locked = facts->SessionFlags == WTS_SESSIONSTATE_LOCK;
        if (facts->LastInputTime.QuadPart > 0)
            session.told_quiet_ms =
                (facts->CurrentTime.QuadPart - facts->LastInputTime.QuadPart) / TICKS_PER_MS;
    }
    WTSFreeMemory(answer);
    return session;
}

// Without the list, a service cannot know whether anybody is there.
static int64_t quiet_ms_without_list(ws_desktop_t *desktop) {
    const int64_t quiet_ms = own_quiet_ms(desktop);
    if (!desktop->has_warned)
        fprintf(stderr, "warning: Windows does not list its sessions, so %s\n",
                quiet_ms == WS_UNKNOWN_MS ? "the desktop counts as in use"
                                          : "other users may go unnoticed");
    desktop->has_warned = true;
    return WS_MAX(quiet_ms, 0);
}

int64_t ws_desktop_quiet_ms(ws_desktop_t *desktop) {
    WTS_SESSION_INFOW *entries = NULL;
    DWORD count = 0;
    // A true list has at least the session of the services.
    if (!WTSEnumerateSessionsW(WTS_CURRENT_SERVER_HANDLE, 0, 1, &entries, &count))
        count = 0;
    int64_t quiet_ms = count > 0 ? INT64_MAX : quiet_ms_without_list(desktop);
    for (DWORD i = 0; i < count; i++) {
        const ws_session_t session = read_session(desktop, &entries[i]);
        quiet_ms = WS_MIN(quiet_ms, ws_session_quiet_ms(&session));
    }
    if (entries)
        WTSFreeMemory(entries);
    return quiet_ms;
}
