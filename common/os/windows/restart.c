#include "common/os/restart.h"

#include "common/os/signals.h"
#include "common/os/windows/supervisor.h"
#include "common/os/windows/win32.h"

#include <stdatomic.h>

enum {
    CRASH_REPORT_MS = 500,
    RESTART_DELAY_MS = 1000,
    LOOK_MS = 100,
    HANDLER_STACK_BYTES = 1 << 16,
    STATUS_TO_START_AGAIN = 75,
    STATUS_OF_NO_START = -1,
};

// In a child, it names the event by which the supervisor asks it to stop.
static const wchar_t STOP_EVENT[] = L"WAVESWEEP_STOP_EVENT";

static atomic_bool is_near;
static DWORD main_thread_id;

// NOLINTBEGIN(bugprone-signal-handler): abort calls its handler as a plain function on Windows

// Exit handlers would wait for sockets that are still open.
_Noreturn static void end_at_once(DWORD status) {
    TerminateProcess(GetCurrentProcess(), status);
    abort();
}

void ws_supervisor_start_again(void) {
    fflush(NULL);
    end_at_once(STATUS_TO_START_AGAIN);
}

bool ws_restart_is_near(void) {
    return is_near;
}

_Noreturn static void crash(DWORD status) {
    if (GetCurrentThreadId() != main_thread_id) {
        is_near = true;
        Sleep(CRASH_REPORT_MS);
    }
    end_at_once(ws_is_status_of_crash(status) ? status : STATUS_NONCONTINUABLE_EXCEPTION);
}

static LONG WINAPI on_fault(EXCEPTION_POINTERS *fault) {
    crash(fault->ExceptionRecord->ExceptionCode);
}

static void on_abort(int signal_number) {
    (void)signal_number;
    crash(STATUS_NONCONTINUABLE_EXCEPTION);
}

// NOLINTEND(bugprone-signal-handler)

// The end of the thread's own stack is kept for the handler, so there is nothing to release.
ws_crash_stack_t *ws_crash_stack_new(void) {
    SetThreadStackGuarantee(&(ULONG){HANDLER_STACK_BYTES});
    return NULL;
}

void ws_crash_stack_destroy(ws_crash_stack_t *stack) {
    (void)stack;
}

static void CALLBACK on_stop_event(void *context, BOOLEAN has_timed_out) {
    (void)context, (void)has_timed_out;
    if (!ws_stop_signal)
        ws_stop_signal = SIGTERM;
}

// Returns whether this process has a supervisor.
static bool obey_supervisor(void) {
    wchar_t name[MAX_PATH];
    if (GetEnvironmentVariableW(STOP_EVENT, name, ARRAYSIZE(name)) == 0)
        return false;
    SetEnvironmentVariableW(STOP_EVENT, NULL);
    HANDLE stop = OpenEventW(SYNCHRONIZE, FALSE, name), wait = NULL;
    if (stop)
        RegisterWaitForSingleObject(&wait, stop, on_stop_event, NULL, INFINITE, WT_EXECUTEONLYONCE);
    return true;
}

static HANDLE inheritable_handle_of(FILE *stream) {
    HANDLE handle = ws_handle_of(_fileno(stream));
    SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    return handle;
}

static DWORD run_child(const wchar_t *program, HANDLE job, HANDLE stop) {
    STARTUPINFOW start = {.cb = sizeof start,
                          .dwFlags = STARTF_USESTDHANDLES,
                          .hStdInput = inheritable_handle_of(stdin),
                          .hStdOutput = inheritable_handle_of(stdout),
                          .hStdError = inheritable_handle_of(stderr)};
    wchar_t *line = _wcsdup(GetCommandLineW());
    PROCESS_INFORMATION child;
    DWORD status = (DWORD)STATUS_OF_NO_START;
    if (CreateProcessW(program, line, NULL, NULL, TRUE,
                       CREATE_SUSPENDED | ws_console_flag_for_child(), NULL, NULL, &start,
                       &child)) {
        AssignProcessToJobObject(job, child.hProcess);
        ResumeThread(child.hThread);
        while (WaitForSingleObject(child.hProcess, LOOK_MS) == WAIT_TIMEOUT)
            if (ws_stop_signal)
                SetEvent(stop);
        GetExitCodeProcess(child.hProcess, &status);
        CloseHandle(child.hThread);
        CloseHandle(child.hProcess);
    } else {
        fprintf(stderr, "wavesweep: cannot start the worker: %s\n", ws_windows_error().text);
    }
    free(line);
    return status;
}

// What the child itself starts is left out of the job, so that it may outlive the supervisor.
static HANDLE new_job(void) {
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE |
                                                       JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK};
    HANDLE job = CreateJobObjectW(NULL, NULL);
    SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    return job;
}

_Noreturn static void supervise(void) {
    const ws_wide_t program = ws_own_program_path();
    HANDLE job = new_job();
    char name[MAX_PATH];
    snprintf(name, sizeof name, "wavesweep-stop-%lu-%llu", GetCurrentProcessId(), GetTickCount64());
    HANDLE stop = CreateEventW(NULL, TRUE, FALSE, ws_wide(name).text);
    SetEnvironmentVariableW(STOP_EVENT, ws_wide(name).text);
    for (;;) {
        const DWORD status = run_child(program.text, job, stop);
        const bool has_crashed = ws_is_status_of_crash(status);
        if (status == (DWORD)STATUS_OF_NO_START)
            exit(WS_EXIT_FAILED);
        if (!has_crashed && status != STATUS_TO_START_AGAIN)
            exit(status == WS_EXIT_DONE ? (int)ws_exit_of_daemon() : (int)status);
        if (has_crashed && !ws_stop_signal) {
            fputs("crashed; starting again\n", stderr);
            Sleep(RESTART_DELAY_MS);
        }
        if (ws_stop_signal)
            exit((int)ws_exit_of_daemon());
    }
}

void ws_restart_on_crash(void) {
    if (!obey_supervisor())
        supervise();
    main_thread_id = GetCurrentThreadId();
    ws_crash_stack_new();
    SetUnhandledExceptionFilter(on_fault);
    signal(SIGABRT, on_abort);
}
