// This process's file descriptors: the standard ones, and the limit on open files.
#pragma once

#include "common/error.h"

// The descriptors of standard input, standard output and standard error.
enum { WS_STDIN, WS_STDOUT, WS_STDERR };

// Closes a descriptor unless it is negative, and sets it to -1. Leaves errno as it was.
void ws_descriptor_close(int *descriptor);

// Opens an input that is always at its end. Returns its descriptor, or -1.
int ws_descriptor_open_empty(void);

// Fills each closed standard descriptor, so that no file is opened in its place. Input is then
// empty, messages are dropped, and writing to standard output fails. Call it before all else.
bool ws_descriptors_fill_standard(ws_error_t *error);

// Raises the limit on open files as far as this process may.
void ws_descriptors_raise_limit(void);

// The limit on open files, which every descriptor's number is below.
int ws_descriptors_limit(void);

// Fails, naming the limit that would do, unless so many more files can be opened.
bool ws_descriptors_require(size_t count, ws_error_t *error);

// What some workers or threads take.
typedef struct {
    size_t fixed, each;
    const char *plural; // such as "threads"
} ws_descriptor_need_t;

// Lowers `count`, with a warning, to as many as the limit allows. Fails if that leaves none.
bool ws_descriptors_fit(size_t *count, ws_descriptor_need_t need, ws_error_t *error);
