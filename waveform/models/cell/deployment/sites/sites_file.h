// The user's own list of sites, as a CSV or GeoJSON file; docs/sites.md describes the formats. The
// rest of the model sees only what this header declares.
#pragma once

#include "common/attachment.h"
#include "waveform/models/cell/settings/settings.h"
#include "waveform/models/cell/settings/xy.h"

enum { WS_MAX_SECTORS = 6 };

// A group of evenly spaced sectors. Height, powers, azimuth and tilt are NaN where the file gives
// none, so that the sweep's keys apply.
typedef struct {
    ws_xy_t position; // in metres; in degrees only while the row is being read
    double height_m, tilt_deg;
    double power_dbm, eirp_dbm; // of each sector; at most one is given
    double azimuth_deg;         // of the first sector, anticlockwise from the x axis
    uint32_t sectors, band;
    uint32_t number; // of its row in the user's file, from 1
    uint32_t mast;   // from 0; rows at one position have the same
} ws_listed_row_t;

typedef struct {
    uint32_t rus;
    double lowest_m, highest_m; // of the heights that are given
    bool lacks_height;          // in some row
} ws_listed_band_t;

typedef struct {
    ws_listed_row_t *rows;
    size_t count, mast_count, rus;
    ws_listed_band_t bands[WS_BANDS];
    ws_bounds_t bounds_m;
    double widest_spacing_m;    // the most from any mast to its nearest neighbour
    double farthest_position_m; // the most from any position in the bounds to a mast
} ws_sites_file_t;

// The file format of the key `sites`. The contents that it reads are a ws_sites_file_t.
extern const ws_file_format_t ws_sites_format;
