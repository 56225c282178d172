#include "common/os/setup/autostart.h"

#include "common/os/setup/windows/service.h"
#include "common/os/windows/launcher.h"
#include "common/os/windows/win32.h"

#define RUN_KEY "Software\\Microsoft\\Windows\\CurrentVersion\\Run"

// An entry of the Run key may have only 260 characters, so the worker finds its places itself.
static ws_wide_t command_line(const ws_places_t *places) {
    return ws_wide(
        ws_path_format("\"%s\" worker --desk", ws_launcher_path(places->worker_program.text).text)
            .text);
}

static bool check_registry(LSTATUS status, ws_error_t *error) {
    SetLastError((DWORD)status);
    return status == ERROR_SUCCESS ||
           ws_fail(error, "cannot change HKCU\\" RUN_KEY ": %s", ws_windows_error().text);
}

static bool add_to_run_key(const ws_places_t *places, ws_error_t *error) {
    const ws_wide_t line = command_line(places);
    return ws_launcher_write(places->worker_program.text, error) &&
           check_registry(RegSetKeyValueW(HKEY_CURRENT_USER, L"" RUN_KEY, L"" WS_AUTOSTART_NAME,
                                          REG_SZ, line.text,
                                          (DWORD)((wcslen(line.text) + 1) * sizeof *line.text)),
                          error);
}

bool ws_autostart_install(const ws_places_t *places, FILE *report, ws_error_t *error) {
    fputs(places->is_system
              ? "  starts     at boot, as the service " WS_AUTOSTART_NAME "\n"
              : "  starts     when you log in, without a window, by HKCU\\" RUN_KEY "\n"
                "             It stops when you log out, but not when you lock the screen.\n",
          report);
    fprintf(report, "  log        %s\\" WS_WORKER_LOG_FILE "\n", places->worker_folder.text);
    return places->is_system ? ws_desk_service_install(places, error)
                             : add_to_run_key(places, error);
}

// A terminal may end all that is in its job when it closes, so the worker leaves that if it may. It
// also keeps no folder of the user's busy.
static bool start_launcher(const ws_places_t *places, ws_error_t *error) {
    wchar_t folder[MAX_PATH] = L"";
    GetSystemDirectoryW(folder, ARRAYSIZE(folder));
    static const DWORD FLAGS[] = {DETACHED_PROCESS | CREATE_BREAKAWAY_FROM_JOB, DETACHED_PROCESS};
    for (size_t i = 0; i < ARRAYSIZE(FLAGS); i++) {
        ws_wide_t line = command_line(places);
        PROCESS_INFORMATION child;
        if (CreateProcessW(NULL, line.text, NULL, NULL, FALSE, FLAGS[i], NULL, folder,
                           &(STARTUPINFOW){.cb = sizeof(STARTUPINFOW)}, &child))
            return CloseHandle(child.hThread) && CloseHandle(child.hProcess);
    }
    return ws_fail(error, "cannot start the worker: %s", ws_windows_error().text);
}

bool ws_autostart_start(const ws_places_t *places, ws_error_t *error) {
    return places->is_system ? ws_desk_service_start(places, error) : start_launcher(places, error);
}

void ws_autostart_stop(const ws_places_t *places) {
    if (places->is_system)
        ws_desk_service_stop();
}

bool ws_autostart_remove(const ws_places_t *places, ws_error_t *error) {
    if (places->is_system)
        return ws_desk_service_remove(error);
    const LSTATUS status =
        RegDeleteKeyValueW(HKEY_CURRENT_USER, L"" RUN_KEY, L"" WS_AUTOSTART_NAME);
    remove(ws_launcher_path(places->worker_program.text).text);
    return status == ERROR_FILE_NOT_FOUND || check_registry(status, error);
}
