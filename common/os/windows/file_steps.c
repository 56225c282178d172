#include "common/os/file_steps.h"

#include "common/os/file.h"
#include "common/os/windows/win32.h"

#include <errno.h>

// A virus scanner, or a process that has just ended, may hold a program for a moment.
enum { BUSY_RETRIES = 40, BUSY_RETRY_MS = 50 };

// The file takes its permissions from its folder, and its name tells whether it is a program.
bool ws_file_write_new(const char *path, ws_reader_t bytes, bool is_program) {
    (void)is_program;
    ws_file_remove(path);
    HANDLE file = CreateFileW(ws_wide(path).text, GENERIC_WRITE, 0, NULL, CREATE_NEW,
                              FILE_ATTRIBUTE_NORMAL, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return ws_set_errno_from_windows();
    DWORD written = 0;
    const bool ok = (WriteFile(file, bytes.bytes, (DWORD)bytes.left, &written, NULL) &&
                     written == bytes.left) ||
                    ws_set_errno_from_windows();
    CloseHandle(file);
    return ok;
}

static bool sync_once(const char *path) {
    HANDLE file = CreateFileW(ws_wide(path).text, GENERIC_WRITE, WS_SHARE_ALL, NULL, OPEN_EXISTING,
                              FILE_ATTRIBUTE_NORMAL, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return ws_set_errno_from_windows();
    const bool ok = FlushFileBuffers(file) || ws_set_errno_from_windows();
    CloseHandle(file);
    return ok;
}

static bool waits_to_retry(int *retries) {
    if ((errno != EBUSY && errno != EACCES) || ++*retries > BUSY_RETRIES)
        return false;
    Sleep(BUSY_RETRY_MS);
    return true;
}

bool ws_file_sync(const char *path) {
    for (int retries = 0; !sync_once(path);)
        if (!waits_to_retry(&retries))
            return false;
    return true;
}

bool ws_file_rename(const char *from, const char *to) {
    for (int retries = 0; rename(from, to) != 0;)
        if (!waits_to_retry(&retries))
            return false;
    return true;
}

// A rename has been written through already.
bool ws_file_sync_name(const char *path) {
    (void)path;
    return true;
}
