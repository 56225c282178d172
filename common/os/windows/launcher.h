// Starting the program without a console window, as Windows' autostart must.
//
// One field in a program's file tells Windows to give it a console and shells to wait for it. The
// launcher is a copy of the program without that mark. All that it does is to start the program of
// its folder with its own arguments and without a window, so it needs no updates.
#pragma once

#include "common/error.h"
#include "common/os/open_file.h"

typedef struct {
    char text[WS_MAX_PATH_BYTES];
} ws_launcher_path_t;

// Returns the path of a program's launcher: NAME-background.exe for NAME.exe.
ws_launcher_path_t ws_launcher_path(const char *program);

// Writes the launcher of the program at this path, which must be a wavesweep.exe.
bool ws_launcher_write(const char *program, ws_error_t *error);

// If this process is a launcher, starts its program and ends. ws_startup_prepare calls it.
void ws_launcher_run(void);
