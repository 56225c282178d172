// The user's own sites, as CSV or GeoJSON; docs/sites.md has the forms. The parts are in sites/:
//
//   headings.c  which column holds what, and in which unit
//   fields.c    the values of one row
//   geography.c latitudes and longitudes, and their projection onto a plane
//   list.c      gathers the rows
//   masts.c     which rows stand together, and how many sectors they have
//   notes.c     tells the author how the list was read
//   json.c      GeoJSON's features as rows
#pragma once

#include "common/attachment.h"
#include "waveform/models/cell/settings/settings.h"
#include "waveform/models/cell/settings/xy.h"

enum { WS_MAX_SECTORS = 6 };

// Evenly spaced sectors. Height, powers, azimuth and tilt are NaN where they are left to the sweep.
typedef struct {
    ws_xy_t position; // in metres; only while a row is read, it may be a longitude and a latitude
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
    double widest_spacing_m;    // from a mast to its nearest neighbour
    double farthest_position_m; // from a place within the bounds to its nearest mast
} ws_sites_file_t;

// Its contents are a ws_sites_file_t.
extern const ws_file_format_t ws_sites_format;
