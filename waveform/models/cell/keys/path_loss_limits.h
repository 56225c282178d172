// Where the path loss of TR 38.901 holds.
#pragma once

#include "waveform/models/cell/deployment/sites/sites_file.h"
#include "waveform/models/cell/settings/settings.h"

// Returns a constant text on the first value that lies outside, or NULL. `sites` is NULL unless the
// layout is a file's.
const char *ws_propagation_caution(const ws_cell_settings_t *settings,
                                   const ws_sites_file_t *sites);
