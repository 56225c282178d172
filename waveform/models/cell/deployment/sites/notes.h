// The notes that tell the user how a list of sites was interpreted.
#pragma once

#include "waveform/models/cell/deployment/sites/columns.h"
#include "waveform/models/cell/deployment/sites/masts.h"

typedef struct {
    ws_site_columns_t columns;
    ws_xy_t origin_deg; // the first row's position, in a list of degrees
    size_t row_count;
    ws_sectoring_t sectoring;
    bool names_frequency, lacks_power_unit; // in some row
} ws_site_reading_t;

// Gives all notes on a list, through ws_file_note.
void ws_site_notes_give(const ws_site_reading_t *reading, const ws_sites_file_t *sites);
