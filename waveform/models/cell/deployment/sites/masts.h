// How the rows of a list stand to each other on the ground.
#pragma once

#include "waveform/models/cell/deployment/sites/sites_file.h"

// Rows nearer than this to a mast's first row are on that mast.
enum { WS_MAST_RADIUS_M = 2 };

// Gives the row its mast among those of the rows before it, or a new one. `positions_m` has the
// masts' places and grows with them; release it with free().
void ws_masts_assign(ws_sites_file_t *sites, ws_xy_t **positions_m, ws_listed_row_t *row);

// How the rows were taken.
typedef struct {
    bool are_sectors;           // each without a count of sectors is one, and no whole site
    bool has_site_counts;       // some are one sector, and their count is that of their site
    bool has_displaced_repeats; // a row was left out for one that is not quite in its place
    size_t whole_sites;         // that had no count and got three
    size_t repeats;             // that were left out
} ws_sectoring_t;

// Gives each row its sectors, and leaves out those that repeat an earlier one. Rows without a count
// are single sectors if `are_sectors`, or if some mast has several azimuths in one band.
ws_sectoring_t ws_masts_count_sectors(ws_sites_file_t *sites, bool are_sectors);

// Fills in the counts, bounds, heights and distances, once all rows have their sectors.
void ws_masts_measure(ws_sites_file_t *sites, const ws_xy_t *positions_m);

// Whether coordinates that should be metres make more sense as longitudes and latitudes.
bool ws_masts_look_like_degrees(const ws_sites_file_t *sites);
