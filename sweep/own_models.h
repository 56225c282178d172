// `model = FILE`: a model in a Python file or a C plug-in.
#pragma once

#include "waveform/model.h"

// Whether the value of `model` is a file's name.
bool ws_names_own_model(const char *name);

// The text in which the file travels. Release with free(). Returns NULL on failure.
char *ws_own_model_read(const char *path, ws_error_t *error);

// Runs the code for its description, unless that is known. Returns NULL on failure, which includes
// names that would clash in a sweep or in its results.
const ws_model_t *ws_own_model_open(ws_attachment_t *code, ws_error_t *error);
