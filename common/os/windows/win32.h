// What the sources of this folder share. It brings in <windows.h>.
#pragma once

#include "common/os/libc/windows/wide.h"

#include <stdint.h>

// Lets others read, write, rename and remove a file while it is open, as on Linux.
enum { WS_SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE };

// Windows counts time in ticks of 100 ns, and dates from the year 1601.
enum { WS_TICKS_PER_MS = 10000, WS_TICKS_PER_S = 1000 * WS_TICKS_PER_MS };
static const int64_t WS_TICKS_BEFORE_1970 = 116444736000000000;

// Returns the ticks of a date or a duration.
static inline int64_t ws_ticks_of(FILETIME time) {
    return (int64_t)((uint64_t)time.dwHighDateTime << 32 | time.dwLowDateTime);
}

// Returns whether a process that has ended with this status has crashed. Faults are warnings or
// errors of the kernel, whose codes start with 0x8 or 0xC.
static inline bool ws_is_status_of_crash(DWORD status) {
    return (status >> 28 == 0x8 || status >> 28 == 0xC) && status != STATUS_CONTROL_C_EXIT;
}

typedef struct {
    char text[512];
} ws_windows_error_t;

// Returns the message for this thread's last error of Windows.
ws_windows_error_t ws_windows_error(void);

// Returns the path from which this process was started.
ws_wide_t ws_own_program_path(void);

// Returns the handle behind a descriptor, or INVALID_HANDLE_VALUE.
HANDLE ws_handle_of(int descriptor);

// Makes a descriptor that owns the handle. Returns -1 with errno set if the handle is invalid.
int ws_descriptor_of(HANDLE handle);

// Lets a thread run on all the cores of one group, and on no others. A machine with more than 64
// cores has several groups.
bool ws_thread_move_to_group(HANDLE thread, WORD group);

// Returns the flag for CreateProcess that lets a child share this process's console, or else keeps
// it from opening a window.
DWORD ws_console_flag_for_child(void);
