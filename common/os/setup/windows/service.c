#include "common/os/setup/windows/service.h"

#include "common/os/descriptors.h"
#include "common/os/file.h"
#include "common/os/process.h"
#include "common/os/windows/successors.h"
#include "common/os/windows/win32.h"

#include <sddl.h>
#include <stdatomic.h>

enum { LOOK_MS = 100, WORKER_STOP_MS = 15000, SERVICE_STOP_MS = 30000 };

#define NAME L"" WS_AUTOSTART_NAME

// Windows derives a service's identifier from its name: `sc showsid wavesweep-desk` prints it.
// Other services share the account LocalService, so rights are given to this alone.
#define SERVICE_SID L"S-1-5-80-1476826812-191951475-3625540262-4273644470-2876290871"

// The system and its administrators may do all. The service may read the key, and change the
// folder, which all users may read. That is "modify" plus FILE_DELETE_CHILD (0x40), since the files
// that `join` puts there, such as the program that an update replaces, do not inherit this list.
static const wchar_t KEY_ACCESS[] = L"D:P(A;;FA;;;SY)(A;;FA;;;BA)(A;;FR;;;" SERVICE_SID L")";
static const wchar_t FOLDER_ACCESS[] = L"D:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;0x1200a9;;;BU)"
                                       L"(A;OICI;0x1301ff;;;" SERVICE_SID L")";

static bool fail_to(const char *action, ws_error_t *error) {
    return ws_fail(error, "cannot %s the service " WS_AUTOSTART_NAME ": %s", action,
                   ws_windows_error().text);
}

static bool set_access(const char *path, const wchar_t *rules, ws_error_t *error) {
    PSECURITY_DESCRIPTOR descriptor = NULL;
    const bool ok = (ConvertStringSecurityDescriptorToSecurityDescriptorW(rules, SDDL_REVISION_1,
                                                                          &descriptor, NULL) &&
                     SetFileSecurityW(ws_wide(path).text, DACL_SECURITY_INFORMATION, descriptor)) ||
                    ws_fail(error, "cannot set who may open %s: %s", path, ws_windows_error().text);
    LocalFree(descriptor);
    return ok;
}

// With a command line, it creates the service if need be. Returns NULL on failure.
static SC_HANDLE open_service(const wchar_t *command_line) {
    SC_HANDLE manager = OpenSCManagerW(NULL, NULL, SC_MANAGER_CONNECT | SC_MANAGER_CREATE_SERVICE);
    if (!manager)
        return NULL;
    SC_HANDLE service = OpenServiceW(manager, NAME, SERVICE_ALL_ACCESS);
    if (!service && command_line)
        service =
            CreateServiceW(manager, NAME, L"wavesweep worker", SERVICE_ALL_ACCESS,
                           SERVICE_WIN32_OWN_PROCESS, SERVICE_AUTO_START, SERVICE_ERROR_NORMAL,
                           command_line, NULL, NULL, NULL, L"NT AUTHORITY\\LocalService", L"");
    const DWORD cause = GetLastError();
    CloseServiceHandle(manager);
    SetLastError(cause);
    return service;
}

static bool close_service(SC_HANDLE service, bool ok) {
    if (service)
        CloseServiceHandle(service);
    return ok;
}

bool ws_desk_service_install(const ws_places_t *places, ws_error_t *error) {
    if (!set_access(places->worker_folder.text, FOLDER_ACCESS, error))
        return false;
    SC_HANDLE service = open_service(
        ws_wide(ws_path_format("\"%s\" join --system --run-service", places->command.text).text)
            .text);
    if (!service)
        return fail_to("create", error);
    wchar_t description[] = L"Computes for a wavesweep farm while this machine is free.";
    ChangeServiceConfig2W(service, SERVICE_CONFIG_DESCRIPTION,
                          &(SERVICE_DESCRIPTIONW){description});
    // Wine has no identifiers for services.
    return close_service(
        service, ChangeServiceConfig2W(service, SERVICE_CONFIG_SERVICE_SID_INFO,
                                       &(SERVICE_SID_INFO){SERVICE_SID_TYPE_UNRESTRICTED}) ||
                     GetLastError() == ERROR_INVALID_LEVEL || fail_to("configure", error));
}

bool ws_desk_service_start(const ws_places_t *places, ws_error_t *error) {
    if (!set_access(places->desk.key.text, KEY_ACCESS, error))
        return false;
    SC_HANDLE service = open_service(NULL);
    return close_service(service,
                         (service && StartServiceW(service, 0, NULL)) || fail_to("start", error));
}

void ws_desk_service_stop(void) {
    SC_HANDLE service = open_service(NULL);
    if (!service)
        return;
    SERVICE_STATUS state;
    ControlService(service, SERVICE_CONTROL_STOP, &state);
    for (int waited_ms = 0; waited_ms < SERVICE_STOP_MS && QueryServiceStatus(service, &state) &&
                            state.dwCurrentState != SERVICE_STOPPED;
         waited_ms += LOOK_MS)
        Sleep(LOOK_MS);
    CloseServiceHandle(service);
}

bool ws_desk_service_remove(ws_error_t *error) {
    SC_HANDLE service = open_service(NULL);
    return close_service(service, (service && DeleteService(service)) ||
                                      GetLastError() == ERROR_SERVICE_DOES_NOT_EXIST ||
                                      GetLastError() == ERROR_SERVICE_MARKED_FOR_DELETE ||
                                      fail_to("delete", error));
}

// The service's own process. Windows passes no context to these functions.
static const ws_places_t *served;
static SERVICE_STATUS_HANDLE status_handle;
static atomic_bool is_stopping;

static void report_state(DWORD state, DWORD exit_status) {
    SetServiceStatus(
        status_handle,
        &(SERVICE_STATUS){.dwServiceType = SERVICE_WIN32_OWN_PROCESS,
                          .dwCurrentState = state,
                          .dwControlsAccepted = state == SERVICE_RUNNING
                                                    ? SERVICE_ACCEPT_STOP | SERVICE_ACCEPT_SHUTDOWN
                                                    : 0,
                          .dwWin32ExitCode = exit_status ? ERROR_SERVICE_SPECIFIC_ERROR : NO_ERROR,
                          .dwServiceSpecificExitCode = exit_status,
                          .dwWaitHint = state == SERVICE_STOP_PENDING ? SERVICE_STOP_MS : 0});
}

static void WINAPI on_control(DWORD control) {
    if (control != SERVICE_CONTROL_STOP && control != SERVICE_CONTROL_SHUTDOWN)
        return;
    report_state(SERVICE_STOP_PENDING, 0);
    is_stopping = true;
}

static DWORD keep_worker(const ws_places_t *places) {
    const char *const arguments[] = {
        places->worker_program.text, "worker", "--settings", places->desk.settings.text, "--state",
        places->worker_folder.text,  "--log",  NULL};
    ws_successor_settle(places->worker_program.text);
    int nowhere = ws_file_open_to_write("NUL");
    const ws_pid_t worker =
        ws_process_start(&(ws_launch_t){.program = arguments[0],
                                        .arguments = arguments,
                                        .descriptors = (int[]){nowhere, nowhere, nowhere},
                                        .descriptor_count = 3});
    ws_descriptor_close(&nowhere);
    ws_process_end_t end = {.exit_status = EXIT_FAILURE};
    for (int stopping_ms = 0; worker && !ws_process_try_reap(worker, &end); Sleep(LOOK_MS)) {
        if (!is_stopping)
            continue;
        ws_file_create_private(
            ws_path_format("%s/" WS_WORKER_STOP_FILE, places->worker_folder.text).text);
        if ((stopping_ms += LOOK_MS) > WORKER_STOP_MS)
            ws_process_signal(worker, WS_PROCESS_KILL);
    }
    return (DWORD)end.exit_status;
}

static void WINAPI run_service(DWORD count, wchar_t **arguments) {
    (void)count, (void)arguments;
    status_handle = RegisterServiceCtrlHandlerW(NAME, on_control);
    report_state(SERVICE_RUNNING, 0);
    report_state(SERVICE_STOPPED, keep_worker(served));
}

bool ws_autostart_run_service(const ws_places_t *places, ws_error_t *error) {
    served = places;
    wchar_t name[] = NAME;
    return StartServiceCtrlDispatcherW(
               (SERVICE_TABLE_ENTRYW[]){{name, run_service}, {NULL, NULL}}) ||
           fail_to("run as", error);
}
