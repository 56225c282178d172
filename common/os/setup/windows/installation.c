#include "common/os/setup/installation.h"

#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/windows/win32.h"
#include "common/text.h"

#include <sodium.h>

// The processes of a worker that has stopped, or a virus scanner, may hold a file a moment longer.
enum { BUSY_RETRIES = 20, BUSY_RETRY_MS = 50, BROADCAST_MS = 1000 };

static bool fail_with(const char *action, const char *path, ws_error_t *error) {
    return ws_fail(error, "cannot %s %s: %s", action, path, ws_windows_error().text);
}

bool ws_installation_begin(const ws_places_t *places, ws_error_t *error) {
    return !places->is_system || ws_user_is_administrator() ||
           ws_fail(error, "the system service needs a terminal that runs as administrator");
}

// Only the last failure counts, since a path starts with parts that cannot be made, such as C:.
bool ws_installation_make_folder(const char *path, ws_error_t *error) {
    ws_path_t part = ws_path_format("%s", path);
    for (char *slash = part.text; (slash = strchr(slash + 1, '\\'));) {
        *slash = '\0';
        CreateDirectoryW(ws_wide(part.text).text, NULL);
        *slash = '\\';
    }
    return ws_file_info(path).kind == WS_FOLDER || CreateDirectoryW(ws_wide(path).text, NULL) ||
           fail_with("make the folder", path, error);
}

// A program that runs, such as this one, can be moved but not deleted. So it goes to the folder for
// temporary files, where a command deletes it some seconds later.
static bool move_away(const char *path) {
    const ws_path_t name = ws_path_format("wavesweep-%08x.old", randombytes_random());
    const char *folder = ws_folder_for_temporary_files();
    if (!MoveFileExW(ws_wide(path).text,
                     ws_wide(ws_path_format("%s%s", folder, name.text).text).text, 0))
        return false;
    wchar_t shell[MAX_PATH + 16] = L"";
    GetSystemDirectoryW(shell, MAX_PATH);
    char command[128];
    // cmd has no way to sleep without a terminal, but ping takes a second for each try.
    snprintf(command, sizeof command,
             "cmd /d /c %%SystemRoot%%\\System32\\ping -n 4 127.0.0.1 >nul & del %s", name.text);
    ws_wide_t line = ws_wide(command);
    PROCESS_INFORMATION child;
    if (CreateProcessW(wcscat(shell, L"\\cmd.exe"), line.text, NULL, NULL, FALSE, CREATE_NO_WINDOW,
                       NULL, ws_wide(folder).text, &(STARTUPINFOW){.cb = sizeof(STARTUPINFOW)},
                       &child)) {
        CloseHandle(child.hThread);
        CloseHandle(child.hProcess);
    }
    return true;
}

static bool remove_file(const char *path) {
    for (int retries = 0; retries < BUSY_RETRIES; retries++, Sleep(BUSY_RETRY_MS))
        if (DeleteFileW(ws_wide(path).text) || GetLastError() == ERROR_FILE_NOT_FOUND)
            return true;
    return move_away(path);
}

// NOLINTNEXTLINE(misc-no-recursion)
static bool remove_contents(const char *folder, ws_error_t *error) {
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(ws_wide(ws_path_format("%s/*", folder).text).text, &entry);
    if (search == INVALID_HANDLE_VALUE)
        return fail_with("list", folder, error);
    bool ok = true;
    do {
        char *name = ws_narrow(entry.cFileName);
        const ws_path_t path = ws_path_format("%s/%s", folder, name);
        if (!(entry.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY))
            ok = remove_file(path.text) || fail_with("remove", path.text, error);
        else if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
            ok = ws_installation_remove_folder(path.text, error);
        free(name);
    } while (ok && FindNextFileW(search, &entry));
    FindClose(search);
    return ok;
}

// NOLINTNEXTLINE(misc-no-recursion)
bool ws_installation_remove_folder(const char *path, ws_error_t *error) {
    const DWORD attributes = GetFileAttributesW(ws_wide(path).text);
    if (attributes == INVALID_FILE_ATTRIBUTES)
        return true;
    if (!(attributes & FILE_ATTRIBUTE_REPARSE_POINT) && !remove_contents(path, error))
        return false;
    for (int retries = 0; !RemoveDirectoryW(ws_wide(path).text); retries++, Sleep(BUSY_RETRY_MS))
        if (retries == BUSY_RETRIES) // an empty folder stays while it is a terminal's current one
            return GetLastError() == ERROR_SHARING_VIOLATION || fail_with("remove", path, error);
    return true;
}

void ws_installation_remove_empty_folder(const char *path) {
    RemoveDirectoryW(ws_wide(path).text);
}

static ws_file_info_t folder_of(const char *path) {
    const char *last = strrchr(path, '\\');
    return ws_file_info(ws_path_format("%.*s/.", last ? (int)(last - path) : 0, path).text);
}

// After an update, the installed program runs from another file of its folder.
bool ws_installation_copy_program(const char *path, ws_error_t *error) {
    char *own_path = ws_narrow(ws_own_program_path().text);
    const bool is_installed =
        ws_file_name_is_taken(path) && ws_file_is_same(folder_of(own_path), folder_of(path));
    free(own_path);
    if (is_installed)
        return true;
    const ws_path_t draft = ws_path_format("%s.copy", path);
    const ws_wide_t from = ws_wide(draft.text), to = ws_wide(path);
    bool ok = CopyFileW(ws_own_program_path().text, from.text, FALSE) &&
              SetFileAttributesW(from.text, FILE_ATTRIBUTE_NORMAL);
    // With the mark of a download, Windows would ask at each login whether to run it.
    if (ok)
        ws_file_remove(ws_path_format("%s:Zone.Identifier", draft.text).text);
    ok = (ok &&
          (MoveFileExW(from.text, to.text, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) ||
           (remove_file(path) && MoveFileExW(from.text, to.text, MOVEFILE_WRITE_THROUGH)))) ||
         fail_with("copy the program to", path, error);
    ws_file_remove(draft.text);
    return ok;
}

// Returns where the list has this folder as one of its entries, or NULL.
static wchar_t *find_entry(wchar_t *list, const wchar_t *folder) {
    for (wchar_t *entry = list; *entry; entry += *entry == L';') {
        const size_t length = wcscspn(entry, L";");
        if (length == wcslen(folder) && _wcsnicmp(entry, folder, length) == 0)
            return entry;
        entry += length;
    }
    return NULL;
}

static void edit_list(wchar_t *list, const wchar_t *folder, bool is_wanted) {
    wchar_t *entry = find_entry(list, folder);
    if (!entry && is_wanted) {
        wcscat(wcscat(list, *list ? L";" : L""), folder);
    } else if (entry && !is_wanted) {
        const wchar_t *rest = entry + wcslen(folder);
        if (entry > list)
            entry--;
        else
            rest += *rest == L';';
        wmemmove(entry, rest, wcslen(rest) + 1);
    }
}

// The value is read whole and unexpanded, and keeps its type, so all other entries stay as they
// are.
static bool edit_path_value(HKEY key, const wchar_t *folder, bool is_wanted) {
    DWORD type = REG_EXPAND_SZ, bytes = 0;
    const LSTATUS found = RegQueryValueExW(key, L"Path", NULL, &type, NULL, &bytes);
    if (found == ERROR_FILE_NOT_FOUND)
        type = REG_EXPAND_SZ, bytes = 0;
    else if (found != ERROR_SUCCESS || (type != REG_SZ && type != REG_EXPAND_SZ))
        return false;
    wchar_t *list = ws_alloc(bytes / sizeof *list + wcslen(folder) + 3, sizeof *list);
    bool ok = bytes == 0 ||
              RegQueryValueExW(key, L"Path", NULL, NULL, (BYTE *)list, &bytes) == ERROR_SUCCESS;
    if (ok && (find_entry(list, folder) != NULL) != is_wanted) {
        edit_list(list, folder, is_wanted);
        ok = (*list ? RegSetValueExW(key, L"Path", 0, type, (BYTE *)list,
                                     (DWORD)((wcslen(list) + 1) * sizeof *list))
                    : RegDeleteValueW(key, L"Path")) == ERROR_SUCCESS;
        SendMessageTimeoutW(HWND_BROADCAST, WM_SETTINGCHANGE, 0, (LPARAM)L"Environment",
                            SMTO_ABORTIFHUNG, BROADCAST_MS, NULL);
    }
    free(list);
    return ok;
}

static bool put_on_path(const ws_places_t *places, bool is_wanted) {
    HKEY key = NULL;
    if (RegOpenKeyExW(places->is_system ? HKEY_LOCAL_MACHINE : HKEY_CURRENT_USER,
                      places->is_system
                          ? L"SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Environment"
                          : L"Environment",
                      0, KEY_QUERY_VALUE | KEY_SET_VALUE, &key) != ERROR_SUCCESS)
        return false;
    const bool ok = edit_path_value(key, ws_wide(places->command_folder.text).text, is_wanted);
    RegCloseKey(key);
    return ok;
}

void ws_installation_add_command(const ws_places_t *places, FILE *report) {
    if (!strchr(places->command_folder.text, ';') && put_on_path(places, true))
        fprintf(report,
                "  command    wavesweep, in terminals that are opened from now on (%s is on the "
                "PATH)\n",
                places->command_folder.text);
}

void ws_installation_remove_command(const ws_places_t *places) {
    put_on_path(places, false);
}
