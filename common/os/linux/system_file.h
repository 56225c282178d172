// The kernel's one-line files in /proc and /sys.
#pragma once

typedef struct {
    char text[1024];
} ws_system_line_t;

// Returns the first line of FOLDER/NAME without its line end, or "" if it cannot be read.
ws_system_line_t ws_system_line(const char *folder, const char *name);
