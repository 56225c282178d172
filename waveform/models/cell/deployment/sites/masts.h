// Groups the rows of a list of sites into masts, and decides how many sectors each row stands for.
#pragma once

#include "waveform/models/cell/deployment/sites/sites_file.h"

// Rows nearer than this to a mast's first row are on that mast.
enum { WS_MAST_RADIUS_M = 2 };

// Sets the row's mast to that of an earlier row nearby, or to a new one. `positions_m` has the
// masts' positions and grows with them; release it with free().
void ws_masts_assign(ws_sites_file_t *sites, ws_xy_t **positions_m, ws_listed_row_t *row);

// How the rows were interpreted, for the notes to the user.
typedef struct {
    bool are_sectors;           // a row without a count is one sector, not a site
    bool has_site_counts;       // some rows are one sector, but give their site's count
    bool has_displaced_repeats; // a repeat was not at exactly the same position
    size_t whole_sites;         // rows without a count that got three sectors
    size_t repeats;             // rows that were left out
} ws_sectoring_t;

// Gives each row its sectors, and leaves out those that repeat an earlier one. Rows without a count
// are single sectors if `are_sectors`, or if some mast has several azimuths in one band.
ws_sectoring_t ws_masts_count_sectors(ws_sites_file_t *sites, bool are_sectors);

// Fills in the counts, bounds, heights and distances, once all rows have their sectors.
void ws_masts_measure(ws_sites_file_t *sites, const ws_xy_t *positions_m);

// Returns whether coordinates that were given as metres are more likely longitudes and latitudes.
bool ws_masts_look_like_degrees(const ws_sites_file_t *sites);
