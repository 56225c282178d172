// Between the program's UTF-8 and Windows' UTF-16, and from Windows' errors to errno.
#pragma once

#include <stdbool.h>
#include <wchar.h>
#include <windows.h>

enum { WS_WIDE_CHARACTERS = 4096 };

typedef struct {
    wchar_t text[WS_WIDE_CHARACTERS];
} ws_wide_t;

// Converts a path or a name. One that does not fit becomes empty, and so names nothing.
ws_wide_t ws_wide(const char *text);

// Converts a text of any length. Release it with free().
char *ws_narrow(const wchar_t *text);

// Sets errno to what is nearest to this thread's last error of Windows. Returns false.
bool ws_set_errno_from_windows(void);
