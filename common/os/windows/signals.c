#include "common/os/signals.h"

#include "common/os/windows/win32.h"

volatile sig_atomic_t ws_stop_signal;

// Windows calls it on a thread of its own. When the window is closed, the process lives only until
// this returns, or for five seconds.
static BOOL WINAPI on_event(DWORD event) {
    if (event == CTRL_LOGOFF_EVENT) // only a service hears of it, and that stays
        return TRUE;
    ws_stop_signal = event == CTRL_C_EVENT ? SIGINT : SIGTERM;
    if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT)
        Sleep(INFINITE);
    return TRUE;
}

void ws_catch_stop_signals(void) {
    SetConsoleCtrlHandler(on_event, TRUE);
}

// Windows has no such limit.
void ws_survive_file_size_limit(void) {}
