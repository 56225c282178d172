// Where the sites and their RUs stand, and how they are set up. This is the same in every replica.
#pragma once

#include "waveform/models/cell/deployment/area.h"
#include "waveform/models/cell/deployment/sites/sites_file.h"
#include "waveform/models/cell/settings/settings.h"

// A group of evenly spaced sectors that are otherwise alike. A sites file may put several groups on
// one mast, where they share their shadowing, their LOS state and their node in the transport
// network. What the docs call a site is a mast here.
typedef struct {
    ws_xy_t position_m;
    uint32_t mast;   // from 0, in the order of the masts' first sites
    uint32_t number; // by which a topology file names it: from 1, or its row in a list
    double height_m, tilt_deg;
    double azimuth_deg; // of the first sector, anticlockwise from the x axis
    double power_db;    // transmit power of each sector, over a UE's noise in the same PRBs
    uint32_t band, first_ru;
    uint32_t sectors, facings; // the sectors are 360 / facings degrees apart; 0: omnidirectional
} ws_site_t;

typedef struct {
    uint16_t site;
    uint16_t first_prb; // the RU allocates from this PRB on, and wraps at the band's end
    uint8_t band;
} ws_ru_t;

typedef struct {
    ws_area_t area;
    ws_xy_t middle_m; // the origin of all positions here, in the sites file's coordinates
    ws_site_t *sites;
    size_t site_count, mast_count;
    ws_ru_t *rus;
    size_t ru_count;
} ws_cell_layout_t;

// Creates the layout of a point whose keys are resolved.
ws_cell_layout_t *ws_cell_layout_new(const ws_params_t *params);

// Frees a layout, which may be NULL.
void ws_cell_layout_destroy(ws_cell_layout_t *layout);

// Returns the contents of the file that the key `sites` names. The key must be set.
const ws_sites_file_t *ws_cell_sites_file(const ws_params_t *params);

// Returns the area that reaches `isd_m` / 2 beyond the outer sites. Sets `middle_m` to its middle,
// in the file's coordinates.
ws_area_t ws_sites_area(const ws_sites_file_t *sites, double isd_m, ws_xy_t *middle_m);

// Returns the number of masts, without the cost of creating the layout.
size_t ws_cell_mast_count(const ws_params_t *params, const ws_cell_settings_t *settings);

// Returns the middle of the crowd in the layout's coordinates.
static inline ws_xy_t ws_crowd_middle_m(const ws_cell_settings_t *settings,
                                        const ws_cell_layout_t *layout) {
    return (ws_xy_t){settings->crowd_m.x - layout->middle_m.x,
                     settings->crowd_m.y - layout->middle_m.y};
}
