// This process's file descriptors: the standard ones, and the limit on open files.
#pragma once

#include "common/error.h"

// The descriptors of standard input, standard output and standard error.
enum { WS_STDIN, WS_STDOUT, WS_STDERR };

// Closes a descriptor unless it is negative, and sets it to -1. Leaves errno as it was.
void ws_descriptor_close(int *descriptor);

// Opens an input that is always at its end. Returns its descriptor, or -1.
int ws_descriptor_open_empty(void);

// Opens a stand-in for each standard descriptor that is closed, so that no file gets its number.
// Input is then empty, messages are dropped, and writing to standard output fails.
// ws_startup_prepare calls it.
bool ws_descriptors_fill_standard(ws_error_t *error);

// Returns whether standard output cannot be written, as when the program was started without one.
bool ws_descriptors_lack_output(void);

// Raises the limit on open files as far as this process may.
void ws_descriptors_raise_limit(void);

// Returns the limit on open files, which every descriptor's number is below.
int ws_descriptors_limit(void);

// Checks that `count` more files can be opened. If not, the error names the limit that would do.
bool ws_descriptors_require(size_t count, ws_error_t *error);

// The descriptors that a group of workers or threads takes: `fixed` in all, and `each` for every
// one.
typedef struct {
    size_t fixed, each;
    const char *plural; // such as "threads"
} ws_descriptor_need_t;

// Lowers `count`, with a warning, to as many as the limit allows. Fails if that leaves none.
bool ws_descriptors_fit(size_t *count, ws_descriptor_need_t need, ws_error_t *error);
