// Recognises the headings that planning tools and regulators use in their lists of sites.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    // The ways to give a position. The first for which a file has all columns is used.
    WS_SITE_X_M,
    WS_SITE_Y_M,
    WS_SITE_LONGITUDE,
    WS_SITE_LATITUDE,
    WS_SITE_EASTING,
    WS_SITE_NORTHING,
    WS_SITE_LATITUDE_LONGITUDE, // both in one field
    WS_SITE_WKT,
    WS_SITE_GRID_REFERENCE,
    // Further parts of a position. In each pair, the longitude's comes first.
    WS_SITE_MINUTES,
    WS_SITE_SECONDS = WS_SITE_MINUTES + 2,
    WS_SITE_HEMISPHERE = WS_SITE_SECONDS + 2,
    WS_SITE_ZONE = WS_SITE_HEMISPHERE + 2,

    WS_SITE_HEIGHT,
    WS_SITE_POWER,
    WS_SITE_EIRP,
    WS_SITE_HEIGHT_UNIT,
    WS_SITE_POWER_UNIT,
    WS_SITE_EIRP_UNIT,
    WS_SITE_SECTORS,
    WS_SITE_AZIMUTH,
    WS_SITE_TILT,
    WS_SITE_ELECTRICAL_TILT,
    WS_SITE_MECHANICAL_TILT,
    WS_SITE_BAND,
    WS_SITE_SOURCE_ROW,
    WS_SITE_QUANTITIES
} ws_site_quantity_t;

typedef enum { WS_NO_DIMENSION, WS_LENGTH, WS_POWER, WS_ANGLE } ws_dimension_t;

// A unit. A value times `scale` is in metres, degrees or milliwatts. If `is_in_db`, a value plus
// `scale` is in dBm.
typedef struct {
    const char *name, *spellings;
    ws_dimension_t dimension;
    double scale;
    bool is_in_db;
} ws_site_unit_t;

// The bits of `sense`: how a column's values are to be understood.
enum {
    WS_FROM_X_AXIS = 1,    // an azimuth that is no compass bearing
    WS_OF_ONE_ANTENNA = 2, // an azimuth of a list that has a row for each antenna
    WS_UPWARDS = 4,        // a tilt
    WS_OVER_DIPOLE = 8,    // an ERP
};

typedef struct {
    ws_site_quantity_t quantity; // WS_SITE_QUANTITIES if there is none
    size_t rank;                 // of two columns for a quantity, the lower rank is used
    ws_dimension_t dimension;
    const ws_site_unit_t *unit;
    unsigned sense;
} ws_site_meaning_t;

// Finds the quantity and the unit that a heading names.
ws_site_meaning_t ws_site_heading_meaning(const char *heading);

// Returns whether the heading names any quantity.
bool ws_site_heading_is_known(const char *heading);

// Returns whether the heading's column has the name or number of a cell or sector.
bool ws_site_heading_names_cells(const char *heading);

// Returns the model's own heading for `quantity` if this heading may be a misspelling of it, and
// else NULL.
const char *ws_site_heading_mistaken_for(const char *heading, ws_site_quantity_t quantity);

// Returns whether the heading could mean either a compass bearing or an angle from the x axis.
bool ws_site_heading_is_either_azimuth(const char *heading);

// Finds a unit such as "dBW" or "ft". Returns NULL if the dimension has no such one.
const ws_site_unit_t *ws_site_unit_named(const char *text, ws_dimension_t dimension);
