#include "common/os/libc/windows/wide.h"

#include <errno.h>

ws_wide_t ws_wide(const char *text) {
    ws_wide_t wide;
    if (MultiByteToWideChar(CP_UTF8, 0, text, -1, wide.text, WS_WIDE_CHARACTERS) == 0)
        wide.text[0] = L'\0';
    return wide;
}

char *ws_narrow(const wchar_t *text) {
    const int bytes = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
    char *narrow = calloc((size_t)bytes + 1, 1);
    if (!narrow)
        abort();
    WideCharToMultiByte(CP_UTF8, 0, text, -1, narrow, bytes, NULL, NULL);
    return narrow;
}

bool ws_set_errno_from_windows(void) {
    static const struct {
        DWORD code;
        int number;
    } CAUSES[] = {{ERROR_FILE_NOT_FOUND, ENOENT},
                  {ERROR_PATH_NOT_FOUND, ENOENT},
                  {ERROR_INVALID_NAME, ENOENT},
                  {ERROR_INVALID_DRIVE, ENOENT},
                  {ERROR_BAD_NETPATH, ENOENT},
                  {ERROR_ACCESS_DENIED, EACCES},
                  {ERROR_PRIVILEGE_NOT_HELD, EPERM},
                  {ERROR_SHARING_VIOLATION, EBUSY},
                  {ERROR_LOCK_VIOLATION, EBUSY},
                  {ERROR_FILE_EXISTS, EEXIST},
                  {ERROR_ALREADY_EXISTS, EEXIST},
                  {ERROR_DISK_FULL, ENOSPC},
                  {ERROR_HANDLE_DISK_FULL, ENOSPC},
                  {ERROR_WRITE_PROTECT, EROFS},
                  {ERROR_NOT_ENOUGH_MEMORY, ENOMEM},
                  {ERROR_COMMITMENT_LIMIT, ENOMEM},
                  {ERROR_DIRECTORY, ENOTDIR},
                  {ERROR_DIR_NOT_EMPTY, ENOTEMPTY},
                  {ERROR_FILENAME_EXCED_RANGE, ENAMETOOLONG},
                  {ERROR_BAD_EXE_FORMAT, ENOEXEC},
                  {ERROR_INVALID_HANDLE, EBADF},
                  {ERROR_INVALID_PARAMETER, EINVAL}};
    const DWORD code = GetLastError();
    errno = EIO;
    for (size_t i = 0; i < ARRAYSIZE(CAUSES); i++)
        if (CAUSES[i].code == code)
            errno = CAUSES[i].number;
    return false;
}
