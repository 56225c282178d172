#include "waveform/cell/sites_file.h"

#include "common/memory.h"
#include "waveform/cell/csv_table.h"
#include "waveform/cell/settings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { WIDEST_AREA_M = 1000000 };

static const char *const BAND_NAMES[WS_BANDS + 1] = {"macro", "small", "mmwave"};

static const ws_csv_column_t COLUMNS[WS_SITE_COLUMNS] = {
    {"x_m", WS_CSV_REAL, .min = -1e8, .max = 1e8},
    {"y_m", WS_CSV_REAL, .min = -1e8, .max = 1e8},
    {"height_m", WS_CSV_REAL, WS_CELL_LOWEST_SITE_M, WS_CELL_HIGHEST_SITE_M,
     .lookalikes = {"*height*"}},
    {"power_dbm", WS_CSV_REAL, -30, 80, .lookalikes = {"*power*"}},
    {"sectors", WS_CSV_WHOLE, 1, WS_MAX_SECTORS, .lookalikes = {"*sector*"}},
    {"azimuth_deg", WS_CSV_REAL, -360, 360, .lookalikes = {"*azimut*"}},
    {"tilt_deg", WS_CSV_REAL, -90, 90, .lookalikes = {"*tilt*"}},
    {"band", WS_CSV_CHOICE, .choices = BAND_NAMES, .lookalikes = {"*band*"}}};

static const ws_csv_table_t TABLE = {
    .columns = COLUMNS, .column_count = WS_SITE_COLUMNS, .required_count = WS_SITE_Y_M + 1};

typedef struct {
    ws_sites_file_t *sites;
    double rus;
} reader_t;

static bool take_site(void *context, const ws_csv_row_t *given, ws_error_t *error) {
    reader_t *reader = context;
    ws_sites_file_t *sites = reader->sites;
    sites->rows = ws_grow(sites->rows, sites->count, sizeof *sites->rows);
    double *row = memcpy(sites->rows[sites->count++], given->values, sizeof *sites->rows);
    if (isnan(row[WS_SITE_BAND]))
        row[WS_SITE_BAND] = WS_BAND_MACRO;
    if (isnan(row[WS_SITE_SECTORS]))
        row[WS_SITE_SECTORS] = row[WS_SITE_BAND] == WS_BAND_MACRO ? 3 : 1;
    reader->rus += row[WS_SITE_SECTORS];
    for (size_t axis = WS_SITE_X_M; axis <= WS_SITE_Y_M; axis++)
        if (isnan(row[axis]))
            return ws_fail(error, "%s is missing", COLUMNS[axis].name);
        else if (fabs(row[axis] - sites->rows[0][axis]) > WIDEST_AREA_M)
            return ws_fail(error, "the site is over %d km from the first", WIDEST_AREA_M / 1000);
    return reader->rus <= WS_CELL_MAX_RUS ||
           ws_fail(error, "there are more than %d sectors", WS_CELL_MAX_RUS);
}

static void destroy(void *contents) {
    ws_sites_file_t *sites = contents;
    free(sites->rows);
    free(sites);
}

static void *read_sites(const char *text, ws_error_t *error) {
    ws_sites_file_t *sites = ws_alloc(1, sizeof *sites);
    reader_t reader = {.sites = sites};
    if (ws_csv_read(&TABLE, text, take_site, &reader, error) &&
        (sites->count > 0 || ws_fail(error, "there is no site under the headings")))
        return sites;
    destroy(sites);
    return NULL;
}

static void write_sites(const void *contents, FILE *to) {
    const ws_sites_file_t *sites = contents;
    ws_csv_write_headings(&TABLE, to);
    for (size_t i = 0; i < sites->count; i++) {
        const double *row = sites->rows[i];
        for (size_t column = 0; column < WS_SITE_BAND; column++)
            ws_csv_write_number(row[column], ',', to);
        ws_csv_write_text(BAND_NAMES[(size_t)row[WS_SITE_BAND]], '\n', to);
    }
}

const ws_file_format_t ws_sites_format = {
    .read = read_sites, .write = write_sites, .destroy = destroy};
