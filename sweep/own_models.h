// Opens the model that `model = FILE` names, which is a Python file or a C plug-in.
#pragma once

#include "waveform/model.h"

// Returns whether a value of `model` is a file's name.
bool ws_names_own_model(const char *name);

// Reads the file, and returns the text in which it is stored and sent to workers. Release it with
// free(). Returns NULL on failure.
char *ws_own_model_read(const char *path, ws_error_t *error);

// Returns the model that the code describes, running the code unless that is already known. Returns
// NULL on failure, which includes names that would clash in a sweep or in its results.
const ws_model_t *ws_own_model_open(ws_attachment_t *code, ws_error_t *error);
