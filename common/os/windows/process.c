// A child's id stays its own while this process holds its handle, which it does until it reaps it.
// Users' ids, dependents and ws_process_has_ended_child serve only a coordinator.
#include "common/os/process.h"

#include "common/memory.h"
#include "common/os/sync/lock.h"
#include "common/os/windows/win32.h"

#include <errno.h>
#include <tlhelp32.h>

enum { MAX_CHILDREN = 64, STANDARD_DESCRIPTORS = 3, STATUS_OF_KILLED = 0x4B494C4C };

static PROCESS_INFORMATION children[MAX_CHILDREN];
static ws_mutex_t mutex;

ws_pid_t ws_process_own_id(void) {
    return (ws_pid_t)GetCurrentProcessId();
}

// Windows always shows the name of the file, and always tells how a child has ended.
void ws_process_set_name(const char *name) {
    (void)name;
}

void ws_process_watch_children(void) {}

static DWORD parent_id(void) {
    HANDLE list = CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0);
    PROCESSENTRY32W entry = {.dwSize = sizeof entry};
    bool has_entry = Process32FirstW(list, &entry);
    while (has_entry && entry.th32ProcessID != GetCurrentProcessId())
        has_entry = Process32NextW(list, &entry);
    CloseHandle(list);
    return has_entry ? entry.th32ParentProcessID : 0;
}

static void CALLBACK on_end_of_parent(void *context, BOOLEAN has_timed_out) {
    (void)context, (void)has_timed_out;
    TerminateProcess(GetCurrentProcess(), STATUS_OF_KILLED);
}

void ws_process_end_with_parent(void) {
    HANDLE parent = OpenProcess(SYNCHRONIZE, FALSE, parent_id()), wait = NULL;
    if (parent)
        RegisterWaitForSingleObject(&wait, parent, on_end_of_parent, NULL, INFINITE,
                                    WT_EXECUTEONLYONCE);
    else if (GetLastError() == ERROR_INVALID_PARAMETER) // it has gone already
        on_end_of_parent(NULL, FALSE);
}

// Backslashes count as such only when they do not lead up to a quote.
static void put_argument(FILE *to, const char *argument) {
    fputc('"', to);
    for (size_t backslashes = 0;; argument++) {
        for (size_t i = 0; (*argument == '"' || !*argument) && i < backslashes; i++)
            fputc('\\', to);
        if (!*argument)
            break;
        fputs(*argument == '"' ? "\\" : "", to);
        fputc(*argument, to);
        backslashes = *argument == '\\' ? backslashes + 1 : 0;
    }
    fputs("\" ", to);
}

// The command line names the program, so that Windows looks for it in PATH.
static ws_wide_t command_line_of(const ws_launch_t *launch) {
    char *own_path = ws_narrow(ws_own_program_path().text), *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    put_argument(to, launch->program ? launch->program : own_path);
    for (const char *const *argument = launch->arguments + 1; *argument; argument++)
        put_argument(to, *argument);
    ws_text_stream_close(to);
    const ws_wide_t line = ws_wide(text);
    free(text);
    free(own_path);
    return line;
}

// Of two variables with one name, the first counts. Release the result with free().
static wchar_t *environment_of(const ws_launch_t *launch) {
    wchar_t *own = GetEnvironmentStringsW(), *own_end = own;
    while (*own_end)
        own_end += wcslen(own_end) + 1;
    size_t room = (size_t)(own_end - own) + 2;
    for (size_t i = 0; launch->variables && launch->variables[i]; i++)
        room += strlen(launch->variables[i]) + 1;
    wchar_t *block = ws_alloc(room, sizeof *block), *end = block;
    for (size_t i = 0; launch->variables && launch->variables[i]; i++)
        end += MultiByteToWideChar(CP_UTF8, 0, launch->variables[i], -1, end,
                                   (int)(block + room - end));
    const wchar_t *overrides_end = end;
    for (const wchar_t *variable = own; *variable; variable += wcslen(variable) + 1) {
        const wchar_t *other = block;
        while (other < overrides_end && _wcsnicmp(other, variable, wcscspn(other, L"=") + 1) != 0)
            other += wcslen(other) + 1;
        if (other == overrides_end)
            end = wmemcpy(end, variable, wcslen(variable)) + wcslen(variable) + 1;
    }
    FreeEnvironmentStringsW(own);
    return block;
}

// The child inherits these handles and no others, such as sockets.
static bool create(const ws_launch_t *launch, HANDLE handles[STANDARD_DESCRIPTORS],
                   PROCESS_INFORMATION *child) {
    SIZE_T bytes = 0;
    InitializeProcThreadAttributeList(NULL, 1, 0, &bytes);
    STARTUPINFOEXW start = {.StartupInfo = {.cb = sizeof start,
                                            .dwFlags = STARTF_USESTDHANDLES,
                                            .hStdInput = handles[0],
                                            .hStdOutput = handles[1],
                                            .hStdError = handles[2]},
                            .lpAttributeList = ws_alloc(bytes, 1)};
    InitializeProcThreadAttributeList(start.lpAttributeList, 1, 0, &bytes);
    UpdateProcThreadAttribute(start.lpAttributeList, 0, PROC_THREAD_ATTRIBUTE_HANDLE_LIST, handles,
                              STANDARD_DESCRIPTORS * sizeof(HANDLE), NULL, NULL);
    const DWORD flags = EXTENDED_STARTUPINFO_PRESENT | CREATE_UNICODE_ENVIRONMENT |
                        ws_console_flag_for_child() |
                        (launch->group == WS_GROUP_OF_PARENT ? 0 : CREATE_NEW_PROCESS_GROUP);
    ws_wide_t line = command_line_of(launch);
    wchar_t *environment = environment_of(launch);
    const bool ok = CreateProcessW(NULL, line.text, NULL, NULL, TRUE, flags, environment, NULL,
                                   &start.StartupInfo, child) ||
                    ws_set_errno_from_windows();
    free(environment);
    DeleteProcThreadAttributeList(start.lpAttributeList);
    free(start.lpAttributeList);
    return ok && CloseHandle(child->hThread);
}

// The id 0 finds a free place. Returns NULL if there is none.
static PROCESS_INFORMATION *find(ws_pid_t child) {
    for (size_t i = 0; i < MAX_CHILDREN; i++)
        if (children[i].dwProcessId == (DWORD)child)
            return &children[i];
    return NULL;
}

// Only the three standard descriptors can be passed.
ws_pid_t ws_process_start(const ws_launch_t *launch) {
    FILE *const streams[STANDARD_DESCRIPTORS] = {stdin, stdout, stderr};
    HANDLE handles[STANDARD_DESCRIPTORS] = {0}, self = GetCurrentProcess();
    bool ok = launch->descriptor_count <= STANDARD_DESCRIPTORS;
    for (size_t i = 0; ok && i < STANDARD_DESCRIPTORS; i++) {
        const int descriptor =
            i < launch->descriptor_count ? launch->descriptors[i] : _fileno(streams[i]);
        ok = descriptor >= 0 && DuplicateHandle(self, ws_handle_of(descriptor), self, &handles[i],
                                                0, TRUE, DUPLICATE_SAME_ACCESS);
    }
    ws_mutex_lock(&mutex);
    PROCESS_INFORMATION *child = find(0);
    errno = EMFILE;
    const ws_pid_t id =
        ok && child && create(launch, handles, child) ? (ws_pid_t)child->dwProcessId : 0;
    ws_mutex_unlock(&mutex);
    for (size_t i = 0; i < STANDARD_DESCRIPTORS && handles[i]; i++)
        CloseHandle(handles[i]);
    return id;
}

// Returns NULL for what is no child.
static HANDLE handle_of(ws_pid_t child, bool forgets) {
    ws_mutex_lock(&mutex);
    PROCESS_INFORMATION *found = child ? find(child) : NULL;
    HANDLE handle = found ? found->hProcess : NULL;
    if (found && forgets)
        *found = (PROCESS_INFORMATION){0};
    ws_mutex_unlock(&mutex);
    return handle;
}

// Windows has no gentler way to end a process.
void ws_process_signal(ws_pid_t child, ws_process_signal_t what) {
    (void)what;
    HANDLE handle = handle_of(child, false);
    if (handle)
        TerminateProcess(handle, STATUS_OF_KILLED);
}

static bool await(ws_pid_t child, DWORD timeout_ms, ws_process_end_t *end) {
    HANDLE handle = handle_of(child, false);
    DWORD status = 0;
    if (handle && WaitForSingleObject(handle, timeout_ms) != WAIT_OBJECT_0)
        return false;
    if (handle)
        GetExitCodeProcess(handle, &status);
    if (status == STATUS_OF_KILLED)
        *end = (ws_process_end_t){.signal_name = "Killed", .was_killed = true};
    else if (ws_is_status_of_crash(status))
        *end = (ws_process_end_t){.signal_name = "Crashed", .has_crashed = true};
    else
        *end = (ws_process_end_t){.exit_status = (int)status};
    return true;
}

bool ws_process_has_ended(ws_pid_t child, ws_process_end_t *end) {
    return await(child, 0, end);
}

ws_process_end_t ws_process_reap(ws_pid_t child) {
    ws_process_end_t end = {0};
    await(child, INFINITE, &end);
    HANDLE handle = handle_of(child, true);
    if (handle)
        CloseHandle(handle);
    return end;
}

bool ws_process_try_reap(ws_pid_t child, ws_process_end_t *end) {
    const bool has_ended = await(child, 0, end);
    if (has_ended)
        ws_process_reap(child);
    return has_ended;
}
