// Decides which column of a list of sites holds which quantity.
#pragma once

#include "common/csv/lines.h"
#include "waveform/models/cell/deployment/sites/headings.h"

typedef enum { WS_POSITION_UNKNOWN, WS_POSITION_METRES, WS_POSITION_DEGREES } ws_position_kind_t;

typedef struct {
    bool is_there;
    size_t field;
    char heading[48];
    ws_dimension_t dimension;
    const ws_site_unit_t *unit; // NULL if the heading has none
    unsigned sense;
} ws_site_column_t;

typedef struct {
    ws_site_column_t of[WS_SITE_QUANTITIES];
    ws_position_kind_t position_kind;
    bool names_cells; // an ignored column has the name or number of a cell or sector
    bool is_ignored[WS_CSV_MAX_FIELDS];
} ws_site_columns_t;

// Returns whether a line's fields are the headings of a list, rather than a title.
bool ws_site_headings_are_meant(char *const *fields, size_t count);

// Chooses a column for each quantity. `position_kind` is WS_POSITION_UNKNOWN if columns must give
// the position; otherwise it comes from elsewhere, as in GeoJSON. Fails on a heading that looks
// like a misspelling of a quantity that no other column gives.
bool ws_site_columns_choose(ws_site_columns_t *columns, char *const *headings, size_t count,
                            ws_position_kind_t position_kind, ws_error_t *error);
