// The folder is ProgramData, where every user may add files and every service may list them. It
// outlasts a restart, so a pause's name ends with the time of its start:
// wavesweep-pause.USER.SECONDS.
#include "common/os/pause.h"

#include "common/os/open_file.h"
#include "common/os/windows/privacy.h"

// The time of the machine's start is reckoned from the clock, which may be corrected after a pause.
enum { CLOCK_SLACK_S = 5 };

typedef struct {
    char text[WS_MAX_PATH_BYTES];
} path_t;

static path_t path_of(const char *root, const char *name) {
    const char *folder = *root ? NULL : getenv("ProgramData");
    path_t path;
    if (folder)
        snprintf(path.text, sizeof path.text, "%s\\%s", folder, name);
    else
        snprintf(path.text, sizeof path.text, "%s\\ProgramData\\%s", *root ? root : "C:", name);
    return path;
}

static bool is_in_force(const WIN32_FIND_DATAW *file) {
    const wchar_t *dot = wcsrchr(file->cFileName, L'.');
    const time_t now = time(NULL), machine_start = now - (time_t)(GetTickCount64() / 1000);
    return dot && wcstoll(dot + 1, NULL, 10) >= machine_start - CLOCK_SLACK_S &&
           (ws_ticks_of(file->ftLastWriteTime) - WS_TICKS_BEFORE_1970) / WS_TICKS_PER_S > now;
}

// Returns whether a pause of `user`, who may be "*", holds. Unless `spared` is NULL, it first
// removes every one that it may, but for the one at that path.
static bool find_pause(const char *root, const char *user, const char *spared, path_t *found) {
    char pattern[MAX_PATH];
    snprintf(pattern, sizeof pattern, "wavesweep-pause.%s.*", user);
    WIN32_FIND_DATAW file;
    HANDLE search = FindFirstFileW(ws_wide(path_of(root, pattern).text).text, &file);
    if (search == INVALID_HANDLE_VALUE)
        return false;
    bool holds = false;
    do {
        char *name = ws_narrow(file.cFileName);
        const path_t path = path_of(root, name);
        free(name);
        const bool is_removed = spared && strcmp(path.text, spared) != 0 && remove(path.text) == 0;
        if (!is_removed && is_in_force(&file)) {
            *found = path;
            holds = true;
        }
    } while (FindNextFileW(search, &file));
    FindClose(search);
    return holds;
}

bool ws_pause_until(const char *root, time_t end, ws_error_t *error) {
    const ws_user_id_t user = ws_own_user();
    char name[MAX_PATH];
    snprintf(name, sizeof name, "wavesweep-pause.%s.%lld", user.text, (long long)time(NULL));
    const path_t path = path_of(root, name);
    const uint64_t ticks = (uint64_t)(WS_TICKS_BEFORE_1970 + end * WS_TICKS_PER_S);
    HANDLE file = CreateFileW(ws_wide(path.text).text, GENERIC_WRITE, WS_SHARE_ALL, NULL,
                              OPEN_ALWAYS, FILE_FLAG_OPEN_REPARSE_POINT, NULL);
    const bool ok =
        (file != INVALID_HANDLE_VALUE &&
         SetFileTime(file, NULL, NULL, &(FILETIME){(DWORD)ticks, (DWORD)(ticks >> 32)})) ||
        ws_fail(error, "cannot write %.300s: %s", path.text, ws_windows_error().text);
    if (file != INVALID_HANDLE_VALUE)
        CloseHandle(file);
    path_t ignored;
    if (ok)
        find_pause(root, user.text, path.text, &ignored); // an earlier pause might be longer
    return ok;
}

bool ws_pause_end(const char *root, ws_error_t *error) {
    path_t other;
    return !find_pause(root, "*", "", &other) ||
           ws_fail(error, "a pause of another user still holds; see %s", other.text);
}

bool ws_pause_holds(const char *root) {
    path_t ignored;
    return find_pause(root, "*", NULL, &ignored);
}
