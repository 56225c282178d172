// What a login session of Windows says about its user. It is pure: the facts go in.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { WS_UNKNOWN_MS = -1 };

typedef struct {
    bool is_active; // somebody is logged in, and it is on a screen, here or remote
    bool is_locked; // as far as is known
    bool is_remote;
    int64_t own_quiet_ms;  // since its last input, if this process is in it; or WS_UNKNOWN_MS
    int64_t told_quiet_ms; // as the session manager tells it to any process; or WS_UNKNOWN_MS
} ws_session_t;

// Returns the time since the session was last used, or INT64_MAX if nobody can be using it. In
// doubt it is in use now. The session manager keeps the time of the last input only for remote
// sessions.
static inline int64_t ws_session_quiet_ms(const ws_session_t *session) {
    if (!session->is_active || session->is_locked)
        return INT64_MAX;
    if (session->own_quiet_ms != WS_UNKNOWN_MS)
        return session->own_quiet_ms;
    return session->is_remote && session->told_quiet_ms > 0 ? session->told_quiet_ms : 0;
}
