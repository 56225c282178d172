// The user's own transport network, as a CSV file with a row of headings; docs/vran.md has the
// format.
#pragma once

#include "common/attachment.h"
#include "waveform/models/cell/settings/tiers.h"
#include "waveform/models/cell/settings/xy.h"

enum {
    WS_MAX_LISTED_OFFICES = 1000, // local ones; a site's search for the nearest visits them all
    WS_MAX_OFFICE_NAME_BYTES = 50,
    WS_NO_OFFICE = -1,
};

typedef struct {
    char name[WS_MAX_OFFICE_NAME_BYTES + 1];
    ws_equipment_t equipment;
    ws_xy_t position_m; // in the coordinates of a sites file
} ws_listed_office_t;

typedef struct {
    bool is_listed;
    int office; // an index, or WS_NO_OFFICE
    ws_equipment_t equipment;
} ws_listed_site_t;

// Equipment and positions are NaN where the file gives none.
typedef struct {
    ws_equipment_t central;
    ws_listed_office_t *offices; // the local ones, in the file's order
    size_t office_count;
    ws_listed_site_t *sites; // by their numbers, up to the last that is listed
    size_t site_count;
} ws_topology_file_t;

// The file format of the key `topology`. The contents that it reads are a ws_topology_file_t.
extern const ws_file_format_t ws_topology_format;
