#include "waveform/models/cell/deployment/sites/sites_file.h"

#include "common/memory.h"
#include "waveform/models/cell/deployment/sites/json.h"
#include "waveform/models/cell/deployment/sites/list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r\n"

static bool is_known(void *list, const char *heading) {
    (void)list;
    return ws_site_heading_is_known(heading);
}

static bool are_headings(void *list, char *const *fields, size_t count) {
    (void)list;
    return ws_site_headings_are_meant(fields, count);
}

static bool take_headings(void *list, char *const *headings, size_t count, bool *is_free_text,
                          ws_error_t *error) {
    if (!ws_site_list_begin(list, headings, count, WS_POSITION_UNKNOWN, error))
        return false;
    for (size_t i = 0; i < count; i++)
        is_free_text[i] = ws_site_list_ignores(list, i);
    return true;
}

static bool take_row(void *list, char *const *fields, ws_error_t *error) {
    return ws_site_list_add(list, fields, NULL, error);
}

// OpenCelliD's files of single countries come without their headings. Returns "" for any other.
static const char *missing_headings(const char *text) {
    static const char *const RADIOS[] = {"GSM,", "UMTS,", "CDMA,", "LTE,", "NR,", "NBIOT,"};
    enum { COMMAS = 13 };
    for (size_t i = 0; i < WS_COUNT_OF(RADIOS); i++) {
        if (strncmp(text, RADIOS[i], strlen(RADIOS[i])) != 0)
            continue;
        size_t commas = 0;
        for (const char *at = text + strlen(RADIOS[i]) - 1; *at && strchr("0123456789.,-", *at);
             at++)
            commas += *at == ',';
        if (commas == COMMAS)
            return "radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated,"
                   "averageSignal";
    }
    return "";
}

static bool read_rows(const char *text, ws_site_list_t *list, ws_error_t *error) {
    static const ws_csv_handler_t HANDLER = {is_known, are_headings, take_headings, take_row};
    const char *start = text + strspn(text, BLANKS);
    if (*start == '{' || (*start == '[' && start[1 + strspn(start + 1, BLANKS)] == '{'))
        return ws_site_json_read(text, list, error);
    if (strncmp(start, "<?xml", strlen("<?xml")) == 0 ||
        strncmp(start, "<kml", strlen("<kml")) == 0)
        return ws_fail(error, "KML and other XML is not read; save the sites as GeoJSON or CSV");
    return ws_csv_read_lines(&HANDLER, list, missing_headings(text), text, error);
}

static void *read_sites(const char *text, ws_error_t *error) {
    ws_site_list_t *list = ws_site_list_new();
    ws_sites_file_t *sites = read_rows(text, list, error) ? ws_site_list_finish(list, error) : NULL;
    ws_site_list_destroy(list);
    return sites;
}

static void destroy(void *contents) {
    ws_sites_file_t *sites = contents;
    free(sites->rows);
    free(sites);
}

// The last two columns are there only if a row needs them.
static void write_sites(const void *contents, FILE *to) {
    const ws_sites_file_t *sites = contents;
    bool has_more = false;
    for (size_t i = 0; i < sites->count; i++)
        has_more |= !isnan(sites->rows[i].eirp_dbm) || sites->rows[i].number != i + 1;
    fprintf(to, "x_m,y_m,height_m,power_dbm,sectors,azimuth_deg,tilt_deg,band%s\n",
            has_more ? ",eirp_dbm,source_row" : "");
    for (const ws_listed_row_t *row = sites->rows; row < sites->rows + sites->count; row++) {
        const double values[] = {row->position.x, row->position.y,  row->height_m, row->power_dbm,
                                 row->sectors,    row->azimuth_deg, row->tilt_deg};
        for (size_t i = 0; i < WS_COUNT_OF(values); i++)
            ws_csv_write_number(values[i], ',', to);
        ws_csv_write_text(ws_band_names[row->band], has_more ? ',' : '\n', to);
        if (has_more) {
            ws_csv_write_number(row->eirp_dbm, ',', to);
            ws_csv_write_number(row->number, '\n', to);
        }
    }
}

const ws_file_format_t ws_sites_format = {
    .read = read_sites, .write = write_sites, .destroy = destroy};
