// Notes from the reader of a user's file to its author: how it understood the file, and what it
// left out. Only the command that opens the file listens, so a worker that reads the same text
// again stays silent. This is no part of ws_file_format_t, because plug-ins depend on that type's
// size.
#pragma once

#include <stdio.h>

// Sends this thread's notes to `to`, each as one line that names `path`. NULL ends that.
void ws_file_notes_listen(FILE *to, const char *path);

// Writes a note, formatted as by printf and without a line end, if anyone listens.
void ws_file_note(const char *format, ...) __attribute__((format(printf, 1, 2)));
