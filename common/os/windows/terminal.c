#include "common/os/terminal.h"

#include "common/os/windows/win32.h"

// Since Windows 10 a console obeys the escape sequences if it is asked to.
bool ws_terminal_can_redraw(FILE *stream) {
    HANDLE console = ws_handle_of(_fileno(stream));
    DWORD mode = 0;
    return GetConsoleMode(console, &mode) &&
           SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

// It is 0 by 0 for what is no console.
static COORD size_of_window(FILE *stream) {
    CONSOLE_SCREEN_BUFFER_INFO screen;
    if (!GetConsoleScreenBufferInfo(ws_handle_of(_fileno(stream)), &screen))
        return (COORD){0, 0};
    return (COORD){(SHORT)(screen.srWindow.Right - screen.srWindow.Left + 1),
                   (SHORT)(screen.srWindow.Bottom - screen.srWindow.Top + 1)};
}

size_t ws_terminal_columns(FILE *stream) {
    return (size_t)size_of_window(stream).X;
}

size_t ws_terminal_rows(FILE *stream) {
    return (size_t)size_of_window(stream).Y;
}
