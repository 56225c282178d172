// A sweep as the user gave it, in one piece that can travel and be stored: the file's name, its
// text, and each key=value of the command line, all ended by a zero byte. If it names files,
// an empty part follows, and then the label and the text of each.
#pragma once

#include "sweep/grid.h"

#include <stdio.h>

typedef struct {
    char *bytes; // release with free()
    size_t length;
} ws_sweep_input_t;

// The words that name a sweep: at most one sweep file, and any number of key=value settings.
typedef struct {
    char *const *words;
    size_t count;
} ws_sweep_words_t;

// Reads the sweep file and the files that the settings name.
bool ws_sweep_input_read(ws_sweep_input_t *input, ws_sweep_words_t words, ws_error_t *error);

// Expands an input into a sweep. It is safe for any bytes, and opens no file. Returns NULL on
// failure.
ws_sweep_t *ws_sweep_input_expand(const ws_sweep_input_t *input, ws_error_t *error);

// Expands an input as ws_sweep_input_expand does, but also fails when the watcher does.
ws_sweep_t *ws_sweep_input_expand_watched(const ws_sweep_input_t *input, ws_grid_watcher_t watcher,
                                          ws_error_t *error);

// Reads the words and the files that they name, and expands them into a sweep. Returns NULL on
// failure.
ws_sweep_t *ws_sweep_of_words(ws_sweep_words_t words, ws_error_t *error);

// Parses the words without expanding them, for a command that changes the settings first. It reads
// the sweep file, but no file that a setting names. `sweep_path` becomes the sweep file's path, or
// "". Returns NULL on failure.
ws_settings_t *ws_settings_of_words(ws_sweep_words_t words, const char **sweep_path,
                                    ws_error_t *error);

// Writes the file's name and the command line's settings into one line. The input must be one that
// expands.
void ws_sweep_input_title(const ws_sweep_input_t *input, char *title, size_t size);

// Prints a line for each kind of caution that the models have for the sweep's points.
void ws_sweep_print_cautions(FILE *to, const ws_sweep_t *sweep);
