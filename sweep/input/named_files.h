// The files that a sweep's settings name, read on the user's own machine.
#pragma once

#include "sweep/settings.h"
#include "waveform/model.h"

// Reads and checks each file that a setting names, and adds it to the settings without its comments
// and padding. A name in the sweep file is relative to that file's folder, and one on the command
// line to the current folder.
bool ws_named_files_read(ws_settings_t *settings, const char *sweep_path,
                         const ws_model_t *const *models, ws_error_t *error);
