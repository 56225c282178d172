// Reads the values in one row of a list of sites, and converts them to the model's units.
#pragma once

#include "waveform/models/cell/deployment/sites/columns.h"
#include "waveform/models/cell/deployment/sites/sites_file.h"

enum { WS_MAX_ROW_AZIMUTHS = 12, WS_MAX_LIST_ROWS = 10000000 };

// The names of the bands in a file, by WS_BAND_MACRO and the others.
extern const char *const ws_band_names[WS_BANDS];

typedef struct {
    ws_listed_row_t row; // `sectors` and `number` are 0 if the row has none; it has no azimuth
    double azimuths_deg[WS_MAX_ROW_AZIMUTHS]; // as their column counts them
    size_t azimuth_count;
    bool names_frequency; // its band is a frequency, such as n78
    bool lacks_power_unit;
    const char *zone; // one of the fields, or ""
} ws_site_fields_t;

// Reads a row that has one text for each heading. The position stays 0 if no column gives it.
bool ws_site_fields_read(const ws_site_columns_t *columns, char *const *texts,
                         ws_csv_marks_t *marks, ws_site_fields_t *fields, ws_error_t *error);
