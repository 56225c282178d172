#include "waveform/models/cell/deployment/sites/notes.h"

#include "common/file_notes.h"
#include "common/memory.h"
#include "common/text.h"

#include <math.h>
#include <strings.h>

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

static void note_extent(const ws_site_reading_t *reading, const ws_sites_file_t *sites) {
    char origin[160] = "";
    const ws_xy_t first = reading->origin_deg, low = sites->bounds_m.low,
                  high = sites->bounds_m.high;
    if (reading->columns.position_kind == WS_POSITION_DEGREES)
        ws_text_append(
            origin, sizeof origin,
            "; x_m and y_m count east and north from the first site, at %.5f %c, %.5f %c",
            fabs(first.y), first.y < 0 ? 'S' : 'N', fabs(first.x), first.x < 0 ? 'W' : 'E');
    ws_file_note("%zu site%s with %zu sector%s, in an extent of %.0f m by %.0f m%s",
                 sites->mast_count, plural(sites->mast_count), sites->rus, plural(sites->rus),
                 high.x - low.x, high.y - low.y, origin);
}

static void note_rows(const ws_site_reading_t *reading, const ws_sites_file_t *sites) {
    const ws_sectoring_t *sectoring = &reading->sectoring;
    if (sites->mast_count < reading->row_count)
        ws_file_note("of the %zu rows, those within %d m of each other are one site, which has the "
                     "number of its first row",
                     reading->row_count, WS_MAST_RADIUS_M);
    if (sectoring->are_sectors)
        ws_file_note("a row is one sector, unless a column sectors says otherwise");
    if (sectoring->has_site_counts)
        ws_file_note(
            "where a site has as many rows as each gives for sectors, a row is one sector");
    if (sectoring->whole_sites > 0)
        ws_file_note("%zu macro site%s got three sectors; a column sectors gives another count",
                     sectoring->whole_sites, plural(sectoring->whole_sites));
    if (sectoring->repeats > 0)
        ws_file_note("left out %zu row%s with the position, band and azimuth of an earlier one",
                     sectoring->repeats, plural(sectoring->repeats));
}

static void note_azimuths(const ws_site_column_t *column) {
    if (!column->is_there)
        ws_file_note("there are no azimuths, so a site's first sector faces 30 degrees "
                     "anticlockwise from the x axis (east)");
    else if (column->sense & WS_FROM_X_AXIS)
        ws_file_note("%s counts anticlockwise from the x axis (east); call it azimuth if it is a "
                     "compass bearing",
                     column->heading);
    else
        ws_file_note("%s is a compass bearing, clockwise from north (the y axis)", column->heading);
}

// Our own headings need no explanation.
static void note_columns(const ws_site_reading_t *reading) {
    static const struct {
        ws_site_quantity_t quantity;
        const char *own_heading, *meaning;
    } MEANINGS[] = {{WS_SITE_EASTING, "", "x_m"},
                    {WS_SITE_NORTHING, "", "y_m"},
                    {WS_SITE_HEIGHT, "height_m", "the height above ground"},
                    {WS_SITE_POWER, "power_dbm", "the power into the antenna"},
                    {WS_SITE_EIRP, "", "the radiated power, antenna gain included"},
                    {WS_SITE_TILT, "tilt_deg", "the tilt below the horizon"},
                    {WS_SITE_ELECTRICAL_TILT, "", "a part of the tilt below the horizon"},
                    {WS_SITE_MECHANICAL_TILT, "", "a part of the tilt below the horizon"}};
    char text[900] = "";
    for (size_t i = 0; i < WS_COUNT_OF(MEANINGS); i++) {
        const ws_site_column_t *column = &reading->columns.of[MEANINGS[i].quantity];
        if (!column->is_there || strcasecmp(column->heading, MEANINGS[i].own_heading) == 0)
            continue;
        ws_text_append(text, sizeof text, "%s%s is %s", *text ? "; " : "", column->heading,
                       column->sense & WS_UPWARDS ? "the tilt above the horizon"
                                                  : MEANINGS[i].meaning);
        if (column->unit)
            ws_text_append(text, sizeof text, ", in %s", column->unit->name);
    }
    if (*text)
        ws_file_note("%s", text);
    if (reading->lacks_power_unit)
        ws_file_note("a power without a unit is taken as dBm; a heading such as power_w or "
                     "eirp_dbw gives another");
    if (reading->names_frequency)
        ws_file_note("rows whose %s is a frequency are all in the macro band, at carrier_ghz",
                     reading->columns.of[WS_SITE_BAND].heading);
}

static void note_tilts(const ws_sites_file_t *sites) {
    size_t up = 0, down = 0;
    for (size_t i = 0; i < sites->count; i++) {
        up += sites->rows[i].tilt_deg < 0;
        down += sites->rows[i].tilt_deg > 0;
    }
    if (up > down)
        ws_file_note("most antennas point above the horizon; a column tilt counts downwards, and "
                     "uptilt upwards");
}

void ws_site_notes_give(const ws_site_reading_t *reading, const ws_sites_file_t *sites) {
    note_extent(reading, sites);
    note_rows(reading, sites);
    note_azimuths(&reading->columns.of[WS_SITE_AZIMUTH]);
    note_columns(reading);
    note_tilts(sites);
}
