#include "waveform/models/cell/deployment/sites/list.h"

#include "common/file_notes.h"
#include "common/memory.h"
#include "waveform/models/cell/deployment/sites/geography.h"
#include "waveform/models/cell/deployment/sites/masts.h"
#include "waveform/models/cell/deployment/sites/notes.h"

#include <math.h>
#include <stdlib.h>

enum { WIDEST_AREA_M = 1000000, MOST_ENTRIES = 4 * WS_CELL_MAX_RUS };

struct ws_site_list {
    char *headings[WS_CSV_MAX_FIELDS];
    size_t heading_count;
    ws_csv_marks_t marks;
    ws_sites_file_t sites;
    ws_xy_t *masts_m;
    char *zone; // the first row's
    ws_site_reading_t reading;
};

ws_site_list_t *ws_site_list_new(void) {
    return ws_alloc(1, sizeof(ws_site_list_t));
}

void ws_site_list_destroy(ws_site_list_t *list) {
    for (size_t i = 0; i < list->heading_count; i++)
        free(list->headings[i]);
    free(list->sites.rows);
    free(list->masts_m);
    free(list->zone);
    free(list);
}

bool ws_site_list_begin(ws_site_list_t *list, char *const *headings, size_t count,
                        ws_position_kind_t position_kind, ws_error_t *error) {
    for (; list->heading_count < count; list->heading_count++)
        list->headings[list->heading_count] = ws_strdup(headings[list->heading_count]);
    return ws_site_columns_choose(&list->reading.columns, headings, count, position_kind, error);
}

bool ws_site_list_ignores(const ws_site_list_t *list, size_t field) {
    return list->reading.columns.is_ignored[field];
}

// Converts the position to metres, and sets the angle from the y axis to true north there.
static bool lay_on_plane(ws_site_list_t *list, ws_xy_t *position, double *north_deg,
                         ws_error_t *error) {
    if (list->reading.columns.position_kind == WS_POSITION_DEGREES) {
        if (fabs(position->y) > 90 || position->x < -180 || position->x > 360)
            return ws_fail(
                error, "there is no longitude %.10g with latitude %.10g; %s", position->x,
                position->y,
                fabs(position->x) <= 90 && fabs(position->y) <= 180
                    ? "the two may be swapped"
                    : "they must be in degrees, and metres belong under easting and northing");
        if (list->sites.count == 0)
            list->reading.origin_deg = *position;
        *north_deg = ws_north_offset_deg(list->reading.origin_deg, *position);
        *position = ws_project(list->reading.origin_deg, *position);
    }
    const ws_xy_t first = list->sites.count ? list->sites.rows[0].position : *position;
    return fmax(fabs(position->x - first.x), fabs(position->y - first.y)) <= WIDEST_AREA_M ||
           ws_fail(error,
                   "the site is over %d km from the first; correct its position, or cut the list "
                   "down to one area",
                   WIDEST_AREA_M / 1000);
}

// Two UTM zones have different planes. The letter after a zone's number does not matter.
static bool check_zone(ws_site_list_t *list, const char *zone, ws_error_t *error) {
    if (!list->zone)
        list->zone = ws_strdup(zone);
    return strtol(zone, NULL, 10) == strtol(list->zone, NULL, 10) ||
           ws_fail(error,
                   "the site is in zone '%.20s' and the first in '%.20s'; give all in one zone, or "
                   "as lon and lat",
                   zone, list->zone);
}

static double from_x_axis_deg(const ws_site_list_t *list, double azimuth_deg, double north_deg) {
    if (list->reading.columns.of[WS_SITE_AZIMUTH].sense & WS_FROM_X_AXIS)
        return azimuth_deg;
    return fmod(round((90 - azimuth_deg + north_deg + 720) * 1000), 360000) / 1000;
}

static bool too_many_sectors(ws_error_t *error) {
    return ws_fail(error,
                   "there are more than %d sectors; cut the list down to one area and operator",
                   WS_CELL_MAX_RUS);
}

bool ws_site_list_add(ws_site_list_t *list, char *const *texts, const ws_xy_t *position,
                      ws_error_t *error) {
    ws_site_fields_t fields;
    if (!ws_site_fields_read(&list->reading.columns, texts, &list->marks, &fields, error) ||
        !check_zone(list, fields.zone, error))
        return false;
    ws_sites_file_t *sites = &list->sites;
    ws_listed_row_t row = fields.row;
    row.position = position ? *position : row.position;
    double north_deg = 0;
    if (!lay_on_plane(list, &row.position, &north_deg, error))
        return false;
    const uint32_t last_number = sites->count ? sites->rows[sites->count - 1].number : 0;
    row.number = row.number ? row.number : last_number + 1;
    if (row.number < last_number || row.number > WS_MAX_LIST_ROWS)
        return ws_fail(error, "source_row must rise from row to row, up to %d", WS_MAX_LIST_ROWS);
    if (sites->count > MOST_ENTRIES || sites->mast_count > WS_CELL_MAX_RUS)
        return too_many_sectors(error);
    ws_masts_assign(sites, &list->masts_m, &row);
    for (size_t i = 0; i < WS_MAX(fields.azimuth_count, 1); i++) {
        if (fields.azimuth_count > 0)
            row.azimuth_deg = from_x_axis_deg(list, fields.azimuths_deg[i], north_deg);
        sites->rows = ws_grow(sites->rows, sites->count, sizeof *sites->rows);
        sites->rows[sites->count++] = row;
    }
    list->reading.row_count++;
    list->reading.names_frequency |= fields.names_frequency;
    list->reading.lacks_power_unit |= fields.lacks_power_unit;
    return true;
}

static bool check_metres(const ws_site_list_t *list, ws_error_t *error) {
    const ws_site_column_t *x = &list->reading.columns.of[WS_SITE_X_M];
    if (!x->is_there)
        x = &list->reading.columns.of[WS_SITE_EASTING];
    return !ws_masts_look_like_degrees(&list->sites) ||
           ws_fail(error,
                   "%s and %s are read as metres, but look like degrees: the sites would all stand "
                   "within a few metres; call the longitude lon and the latitude lat",
                   x->is_there ? x[0].heading : "x", x->is_there ? x[1].heading : "y");
}

// If kilometres, or degrees near the origin, were read as metres, different sites would be taken
// for repeats of one.
static bool check_scale(const ws_site_list_t *list, ws_error_t *error) {
    enum { LEAST_EXTENT_M = 50 };
    const ws_xy_t low = list->sites.bounds_m.low, high = list->sites.bounds_m.high;
    return list->reading.columns.position_kind != WS_POSITION_METRES ||
           !list->reading.sectoring.has_displaced_repeats ||
           fmax(high.x - low.x, high.y - low.y) >= LEAST_EXTENT_M ||
           ws_fail(error,
                   "read as metres, some sites stand within %d m of each other, and all within %d "
                   "m; call kilometres x_km and y_km, and degrees lon and lat",
                   WS_MAST_RADIUS_M, LEAST_EXTENT_M);
}

// The headings alone can show that each row is one sector, even if no mast has two rows.
static bool headings_name_sectors(const ws_site_columns_t *columns) {
    const ws_site_column_t *azimuth = &columns->of[WS_SITE_AZIMUTH];
    return azimuth->is_there && !(azimuth->sense & WS_FROM_X_AXIS) &&
           (columns->names_cells || azimuth->sense & WS_OF_ONE_ANTENNA);
}

ws_sites_file_t *ws_site_list_finish(ws_site_list_t *list, ws_error_t *error) {
    ws_sites_file_t *sites = &list->sites;
    ws_site_reading_t *reading = &list->reading;
    if (sites->count == 0) {
        ws_error_set(error, NULL,
                     reading->columns.position_kind == WS_POSITION_UNKNOWN
                         ? "no line has the headings of a position: x_m and y_m, lon and lat, or "
                           "easting and northing, with commas, semicolons or tabs between them"
                         : "there is no site under the headings");
        return NULL;
    }
    // Check for degrees before repeats are left out, since all such rows would be repeats on one
    // mast. Check again afterwards, since the workers read only the rows that remain.
    if (!check_metres(list, error))
        return NULL;
    reading->sectoring = ws_masts_count_sectors(sites, headings_name_sectors(&reading->columns));
    if (!check_metres(list, error))
        return NULL;
    ws_masts_measure(sites, list->masts_m);
    if (!check_scale(list, error))
        return NULL;
    if (sites->rus > WS_CELL_MAX_RUS) {
        too_many_sectors(error);
        return NULL;
    }
    ws_site_notes_give(reading, sites);
    if (*list->marks.grouped && !list->marks.has_decimal_point)
        ws_file_note("the point in %s is taken as a decimal point, and groups no thousands",
                     list->marks.grouped);
    ws_csv_note_ignored(list->headings, reading->columns.is_ignored, list->heading_count);
    ws_sites_file_t *finished = ws_alloc(1, sizeof *finished);
    *finished = *sites;
    sites->rows = NULL;
    return finished;
}
