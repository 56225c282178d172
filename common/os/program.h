// This program's own file, and how a newer one takes its place.
//
// On Linux the newer file is renamed over the old. Windows cannot replace a file that runs, and
// moving it aside first would leave a moment without any program. There the newer file, the
// *successor*, gets a name of its own, and the installed program hands every command over to it.
#pragma once

#include "common/os/open_file.h"
#include "common/os/process.h"

typedef struct {
    char text[WS_MAX_PATH_BYTES];
} ws_program_path_t;

// Notes the arguments, which must last. If a successor lies beside this program, it runs that
// instead and never returns. Call it right after ws_startup_prepare.
void ws_program_begin(char **arguments);

// Returns the arguments that ws_program_begin was given.
const char *const *ws_program_arguments(void);

// Finds the path by which users and the autostart run this program. Sets errno on failure.
bool ws_program_find_installed(ws_program_path_t *installed);

// Returns the path of a file beside the installed program: its name, a dot and the word. With
// `is_program` it has the ending that the system wants of a program.
ws_program_path_t ws_program_companion(const char *installed, const char *word, bool is_program);

// Returns the path at which a program of this version takes the place of the installed one.
ws_program_path_t ws_program_successor(const char *installed, const char *version);

// Removes the successors that are older than this program, unless they still run.
void ws_program_remove_superseded(const char *installed);

// Starts the installed program in the place of this process, with the same arguments. It returns
// only if a signal to stop has come, or with errno set if it fails.
void ws_program_start_again(const char *installed);
