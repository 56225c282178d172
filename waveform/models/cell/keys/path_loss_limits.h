// The range of distances and heights in which the path loss formulas of TR 38.901 hold.
#pragma once

#include "waveform/models/cell/deployment/sites/sites_file.h"
#include "waveform/models/cell/settings/settings.h"

// Returns a warning about the first setting that lies outside that range, or NULL. The text is
// constant. `sites` is NULL unless the layout comes from a file.
const char *ws_propagation_caution(const ws_cell_settings_t *settings,
                                   const ws_sites_file_t *sites);
