// ws_file_is_on_network serves only databases, which the Windows program does not open.
#include "common/os/file_info.h"

#include "common/os/windows/privacy.h"

static ws_file_info_t info_of(HANDLE file) {
    if (file == INVALID_HANDLE_VALUE) {
        ws_set_errno_from_windows();
        return (ws_file_info_t){0};
    }
    BY_HANDLE_FILE_INFORMATION facts;
    FILE_BASIC_INFO times = {0};
    if (GetFileType(file) != FILE_TYPE_DISK || !GetFileInformationByHandle(file, &facts))
        return (ws_file_info_t){.kind = WS_SPECIAL_FILE};
    GetFileInformationByHandleEx(file, FileBasicInfo, &times, sizeof times);
    const int64_t changed = max(times.ChangeTime.QuadPart, ws_ticks_of(facts.ftLastWriteTime));
    return (ws_file_info_t){
        .kind = facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? WS_FOLDER : WS_REGULAR_FILE,
        .device = facts.dwVolumeSerialNumber,
        .number = (uint64_t)facts.nFileIndexHigh << 32 | facts.nFileIndexLow,
        .bytes = (uint64_t)facts.nFileSizeHigh << 32 | facts.nFileSizeLow,
        .changed_ns = (int64_t)(100 * (uint64_t)(changed - WS_TICKS_BEFORE_1970)),
        .is_private = ws_is_private(file)};
}

ws_file_info_t ws_file_info(const char *path) {
    // Only with this flag does Windows open folders too.
    HANDLE file = CreateFileW(ws_wide(path).text, FILE_READ_ATTRIBUTES | READ_CONTROL, WS_SHARE_ALL,
                              NULL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
    const ws_file_info_t info = info_of(file);
    if (file != INVALID_HANDLE_VALUE)
        CloseHandle(file);
    return info;
}

ws_file_info_t ws_file_info_of_descriptor(int descriptor) {
    return info_of(ws_handle_of(descriptor));
}

ws_file_info_t ws_file_info_of_stream(FILE *stream) {
    return ws_file_info_of_descriptor(_fileno(stream));
}

// The user is given by number, since cmd and PowerShell write variables differently.
ws_shell_line_t ws_file_privacy_command(const char *path) {
    ws_shell_line_t line;
    snprintf(line.text, sizeof line.text, "icacls \"%s\" /inheritance:r /grant:r \"*%s:F\"", path,
             ws_own_user().text);
    return line;
}

bool ws_file_name_is_taken(const char *path) {
    return GetFileAttributesW(ws_wide(path).text) != INVALID_FILE_ATTRIBUTES;
}
