// Loading a plug-in into this process, and saying where in it a crash or a hang is.
#pragma once

#include "waveform/model.h"

// Once only. From then on a fatal signal or SIGUSR1 prints the stack and ends the process. Returns
// NULL on failure.
const ws_model_t *ws_plugin_load(const char *name, ws_reader_t bytes, ws_error_t *error);
