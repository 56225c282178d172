// Files in memory serve only plots, and SQLite's locks only databases. The Windows program has
// neither.
#include "common/os/open_file.h"

#include "common/memory.h"
#include "common/os/windows/win32.h"

static OVERLAPPED position_of(uint64_t offset) {
    return (OVERLAPPED){.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)};
}

int ws_file_open_to_read(const char *path) {
    return ws_descriptor_of(CreateFileW(ws_wide(path).text, GENERIC_READ, WS_SHARE_ALL, NULL,
                                        OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL));
}

int ws_file_open_to_write(const char *path) {
    return ws_descriptor_of(CreateFileW(ws_wide(path).text, GENERIC_READ | GENERIC_WRITE,
                                        WS_SHARE_ALL, NULL, OPEN_ALWAYS, FILE_ATTRIBUTE_NORMAL,
                                        NULL));
}

ptrdiff_t ws_file_read_at(int descriptor, uint64_t offset, void *bytes, size_t size) {
    OVERLAPPED position = position_of(offset);
    DWORD count = 0;
    const bool ok = ReadFile(ws_handle_of(descriptor), bytes, (DWORD)WS_MIN(size, (size_t)INT_MAX),
                             &count, &position) ||
                    GetLastError() == ERROR_HANDLE_EOF || ws_set_errno_from_windows();
    return ok ? (ptrdiff_t)count : -1;
}

bool ws_file_find_path(int descriptor, char path[WS_MAX_PATH_BYTES]) {
    ws_wide_t wide;
    const DWORD length =
        GetFinalPathNameByHandleW(ws_handle_of(descriptor), wide.text, ARRAYSIZE(wide.text), 0);
    return length > 0 && length < ARRAYSIZE(wide.text) &&
           WideCharToMultiByte(CP_UTF8, 0, wide.text, -1, path, WS_MAX_PATH_BYTES, NULL, NULL) > 0;
}

static ws_lock_outcome_t try_lock(int descriptor, uint64_t offset, DWORD kind) {
    OVERLAPPED position = position_of(offset);
    if (LockFileEx(ws_handle_of(descriptor), kind | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &position))
        return WS_LOCK_TAKEN;
    return GetLastError() == ERROR_LOCK_VIOLATION ? WS_LOCK_BUSY : WS_LOCK_UNSUPPORTED;
}

// Others can neither read nor write a locked byte on Windows.
ws_lock_outcome_t ws_file_lock_byte(int descriptor, uint64_t offset) {
    return try_lock(descriptor, offset, LOCKFILE_EXCLUSIVE_LOCK);
}

// Windows tells of a lock only by refusing another.
bool ws_file_is_byte_locked(int descriptor, uint64_t offset) {
    const ws_lock_outcome_t outcome = try_lock(descriptor, offset, 0);
    OVERLAPPED position = position_of(offset);
    if (outcome == WS_LOCK_TAKEN)
        UnlockFileEx(ws_handle_of(descriptor), 0, 1, 0, &position);
    return outcome == WS_LOCK_BUSY;
}
