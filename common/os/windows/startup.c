#include "common/os/startup.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/windows/launcher.h"
#include "common/os/windows/win32.h"

// The C library's own reading of the command line, which no header declares.
// NOLINTNEXTLINE(bugprone-reserved-identifier)
int __wgetmainargs(int *argc, wchar_t ***argv, wchar_t ***environment, int expands_wildcards,
                   int *new_mode);

static UINT code_page_of_shell;

static void restore_code_page(void) {
    fflush(stdout);
    SetConsoleOutputCP(code_page_of_shell);
}

// A program that is ended by Ctrl-C does not get to its exit handlers.
static BOOL WINAPI restore_on_event(DWORD event) {
    (void)event;
    SetConsoleOutputCP(code_page_of_shell);
    return FALSE;
}

// The console is the shell's too, so the change is taken back.
static void use_utf8_on_console(void) {
    code_page_of_shell = GetConsoleOutputCP();
    if (code_page_of_shell == 0 || code_page_of_shell == CP_UTF8 || !SetConsoleOutputCP(CP_UTF8))
        return;
    atexit(restore_code_page);
    SetConsoleCtrlHandler(restore_on_event, TRUE);
}

bool ws_startup_prepare(int *argc, char ***argv, ws_error_t *error) {
    // Nobody may be there to close a dialog about a missing disk or a crash.
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    ws_launcher_run();
    if (!ws_descriptors_fill_standard(error))
        return false;
    use_utf8_on_console();
    wchar_t **arguments = NULL, **environment = NULL;
    if (__wgetmainargs(argc, &arguments, &environment, false, &(int){0}) != 0 || !arguments)
        return ws_fail(error, "cannot read the command line");
    *argv = ws_alloc((size_t)*argc + 1, sizeof **argv);
    for (int i = 0; i < *argc; i++)
        (*argv)[i] = ws_narrow(arguments[i]);
    return true;
}
