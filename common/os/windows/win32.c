#include "common/os/windows/win32.h"

#include "common/text.h"

ws_windows_error_t ws_windows_error(void) {
    const DWORD code = GetLastError();
    wchar_t wide[256] = L"";
    FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS |
                       FORMAT_MESSAGE_MAX_WIDTH_MASK,
                   NULL, code, 0, wide, ARRAYSIZE(wide), NULL);
    char *text = ws_narrow(wide);
    ws_windows_error_t error;
    snprintf(error.text, sizeof error.text, "%s (error %lu)", ws_text_trim(text), code);
    free(text);
    SetLastError(code);
    return error;
}

ws_wide_t ws_own_program_path(void) {
    ws_wide_t path = {L""};
    GetModuleFileNameW(NULL, path.text, ARRAYSIZE(path.text));
    return path;
}

HANDLE ws_handle_of(int descriptor) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return descriptor < 0 ? INVALID_HANDLE_VALUE : (HANDLE)_get_osfhandle(descriptor);
}

int ws_descriptor_of(HANDLE handle) {
    if (handle == INVALID_HANDLE_VALUE) {
        ws_set_errno_from_windows();
        return -1;
    }
    const int descriptor = _open_osfhandle((intptr_t)handle, 0);
    if (descriptor < 0)
        CloseHandle(handle);
    return descriptor;
}

bool ws_thread_move_to_group(HANDLE thread, WORD group) {
    const DWORD cores = GetActiveProcessorCount(group);
    const KAFFINITY all =
        cores < MAXIMUM_PROC_PER_GROUP ? ((KAFFINITY)1 << cores) - 1 : ~(KAFFINITY)0;
    return SetThreadGroupAffinity(thread, &(GROUP_AFFINITY){.Mask = all, .Group = group}, NULL);
}

DWORD ws_console_flag_for_child(void) {
    return GetConsoleCP() == 0 ? CREATE_NO_WINDOW : 0;
}
