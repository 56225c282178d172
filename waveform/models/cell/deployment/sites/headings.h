// What a heading in a list of sites means, in the words of planning tools and regulators.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    // The ways to give a position. The first that is whole counts.
    WS_SITE_X_M,
    WS_SITE_Y_M,
    WS_SITE_LONGITUDE,
    WS_SITE_LATITUDE,
    WS_SITE_EASTING,
    WS_SITE_NORTHING,
    WS_SITE_LATITUDE_LONGITUDE, // both in one field
    WS_SITE_WKT,
    WS_SITE_GRID_REFERENCE,
    // What goes with them; each pair has the longitude's first.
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

// A value is `scale` times as many metres, degrees or milliwatts, or, in decibels, that many more
// dBm.
typedef struct {
    const char *name, *spellings;
    ws_dimension_t dimension;
    double scale;
    bool is_in_db;
} ws_site_unit_t;

// What a heading says beyond its quantity.
enum {
    WS_FROM_X_AXIS = 1,    // an azimuth that is no compass bearing
    WS_OF_ONE_ANTENNA = 2, // an azimuth of a list that has a row for each antenna
    WS_UPWARDS = 4,        // a tilt
    WS_OVER_DIPOLE = 8,    // an ERP
};

typedef struct {
    ws_site_quantity_t quantity; // WS_SITE_QUANTITIES if there is none
    size_t rank;                 // the lower goes first
    ws_dimension_t dimension;
    const ws_site_unit_t *unit;
    unsigned sense;
} ws_site_meaning_t;

// Finds the quantity and the unit that a heading names.
ws_site_meaning_t ws_site_heading_meaning(const char *heading);

// Whether it is a heading of any quantity.
bool ws_site_heading_is_known(const char *heading);

// Whether its column has the name or number of a cell or sector.
bool ws_site_heading_names_cells(const char *heading);

// Returns our own heading of the quantity if this one may be meant for it, and else NULL.
const char *ws_site_heading_mistaken_for(const char *heading, ws_site_quantity_t quantity);

// Whether it may name a compass bearing as well as an angle from the x axis.
bool ws_site_heading_is_either_azimuth(const char *heading);

// Finds a unit such as "dBW" or "ft". Returns NULL if the dimension has no such one.
const ws_site_unit_t *ws_site_unit_named(const char *text, ws_dimension_t dimension);
