// The sites and their RUs. They are the same in every replica.
#pragma once

#include "waveform/models/cell/deployment/area.h"
#include "waveform/models/cell/deployment/sites/sites_file.h"
#include "waveform/models/cell/settings/settings.h"

// Evenly spaced sectors that are otherwise alike. A list may put several of these on one mast,
// where they share their shadowing, their line of sight and their node in the transport network.
// Users know a mast as one site.
typedef struct {
    ws_xy_t position_m;
    uint32_t mast;   // from 0, in the order of the masts' first sites
    uint32_t number; // by which a topology file names it: from 1, or its row in a list
    double height_m, tilt_deg;
    double azimuth_deg; // of the first sector, anticlockwise from the x axis
    double power_db;    // of each sector, over a UE's noise in the same PRBs
    uint32_t band, first_ru;
    uint32_t sectors, facings; // the sectors are 360 / facings degrees apart; 0: omnidirectional
} ws_site_t;

typedef struct {
    uint16_t site;
    uint16_t first_prb; // an RU fills the band from here on, and around its end
    uint8_t band;
} ws_ru_t;

typedef struct {
    ws_area_t area;
    ws_xy_t middle_m; // where the origin of all places here is, in the coordinates of a sites file
    ws_site_t *sites;
    size_t site_count, mast_count;
    ws_ru_t *rus;
    size_t ru_count;
} ws_cell_layout_t;

// Of resolved keys.
ws_cell_layout_t *ws_cell_layout_new(const ws_params_t *params);
void ws_cell_layout_destroy(ws_cell_layout_t *layout);

// The contents of `sites`, which must be set.
const ws_sites_file_t *ws_cell_sites_file(const ws_params_t *params);

// The area that reaches `isd_m` / 2 beyond the outer sites, and its middle in their coordinates.
ws_area_t ws_sites_area(const ws_sites_file_t *sites, double isd_m, ws_xy_t *middle_m);

// Without the cost of placing them.
size_t ws_cell_mast_count(const ws_params_t *params, const ws_cell_settings_t *settings);

static inline ws_xy_t ws_crowd_middle_m(const ws_cell_settings_t *settings,
                                        const ws_cell_layout_t *layout) {
    return (ws_xy_t){settings->crowd_m.x - layout->middle_m.x,
                     settings->crowd_m.y - layout->middle_m.y};
}
