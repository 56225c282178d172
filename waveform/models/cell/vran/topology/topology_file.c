#include "waveform/models/cell/vran/topology/topology_file.h"

#include "common/csv/table.h"
#include "common/memory.h"
#include "common/text.h"
#include "waveform/models/cell/settings/settings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { KIND, NAME, SITE, OFFICE, LINK_GBPS, LINK_MS, CORES, X_M, Y_M, COLUMN_COUNT };

static const char *const KINDS[WS_TIERS + 1] = {WS_TIER_NAMES};

static const ws_csv_column_t COLUMNS[COLUMN_COUNT] = {
    {"kind", WS_CSV_CHOICE, .choices = KINDS},
    {"name", WS_CSV_TEXT, .lookalikes = {"*name*"}},
    {"site", WS_CSV_WHOLE, 1, WS_CELL_MAX_RUS, .lookalikes = {"site*"}},
    {"office", WS_CSV_TEXT, .lookalikes = {"*office*", "*parent*"}},
    {"link_gbps", WS_CSV_REAL, WS_LEAST_LINK_GBPS, WS_MOST_LINK_GBPS,
     .lookalikes = {"*bps*", "*[gm]bit*", "*[gm]b/s*", "*bandwidth*"}},
    {"link_ms", WS_CSV_REAL, 0, WS_MOST_LINK_MS,
     .lookalikes = {"*link*", "*delay*", "*latency*", "*_ms"}},
    {"cores", WS_CSV_REAL, 0, WS_MOST_CORES, .lookalikes = {"*core*", "*cpu*"}},
    {"x_m", WS_CSV_REAL, -1e8, 1e8, .lookalikes = {"x", "xm", "x[!a-z]*"}},
    {"y_m", WS_CSV_REAL, -1e8, 1e8, .lookalikes = {"y", "ym", "y[!a-z]*"}}};

static const ws_csv_table_t TABLE = {
    .columns = COLUMNS, .column_count = COLUMN_COUNT, .required_count = KIND + 1};

// Why a kind of row must leave a column empty.
static const char *const REFUSALS[WS_TIERS][COLUMN_COUNT] = {
    [WS_TIER_CENTRAL] = {[SITE] = "a site needs a row of its own",
                         [OFFICE] = "no office is above it",
                         [LINK_GBPS] = "a link belongs in the row of its lower end",
                         [LINK_MS] = "a link belongs in the row of its lower end"},
    [WS_TIER_LOCAL] = {[SITE] = "a site needs a row of its own"},
    [WS_TIER_SITE] = {
        [X_M] = "the layout places the sites", [Y_M] = "the layout places the sites"}};

typedef struct {
    ws_topology_file_t *file;
    bool has_central;
    char central_name[WS_MAX_OFFICE_NAME_BYTES + 1];
} reader_t;

static ws_equipment_t equipment_of(const ws_csv_row_t *row) {
    return (ws_equipment_t){.cores = row->values[CORES],
                            .link_gbps = row->values[LINK_GBPS],
                            .link_ms = row->values[LINK_MS]};
}

static int office_named(const ws_topology_file_t *file, const char *name) {
    for (size_t i = 0; i < file->office_count; i++)
        if (strcasecmp(name, file->offices[i].name) == 0)
            return (int)i;
    return WS_NO_OFFICE;
}

static bool is_central(const reader_t *reader, const char *name) {
    return *name && strcasecmp(name, reader->central_name) == 0;
}

static bool check_new_name(const reader_t *reader, const char *name, ws_error_t *error) {
    if (strlen(name) > WS_MAX_OFFICE_NAME_BYTES)
        return ws_fail(error, "the name has %zu bytes; an office's may have %d", strlen(name),
                       WS_MAX_OFFICE_NAME_BYTES);
    char printable[WS_MAX_OFFICE_NAME_BYTES + 1];
    snprintf(printable, sizeof printable, "%s", name);
    ws_text_blank_controls(printable);
    if (strcmp(name, printable) != 0)
        return ws_fail(error, "the name has a tab or another control character; write '%s'",
                       printable);
    return (!is_central(reader, name) && office_named(reader->file, name) == WS_NO_OFFICE) ||
           ws_fail(error, "there is already an office called '%s'; each needs a name of its own",
                   name);
}

static bool add_central(reader_t *reader, const ws_csv_row_t *row, ws_error_t *error) {
    if (reader->has_central)
        return ws_fail(error, "there is already a central office; the others are of kind local");
    if (!check_new_name(reader, row->texts[NAME], error))
        return false;
    reader->has_central = true;
    snprintf(reader->central_name, sizeof reader->central_name, "%s", row->texts[NAME]);
    reader->file->central = equipment_of(row);
    return true;
}

static bool add_local(reader_t *reader, const ws_csv_row_t *row, ws_error_t *error) {
    ws_topology_file_t *file = reader->file;
    if (file->office_count == WS_MAX_LISTED_OFFICES)
        return ws_fail(error, "there are more than %d local offices", WS_MAX_LISTED_OFFICES);
    if (!*row->texts[NAME])
        return ws_fail(error, "name is missing; a local office needs one");
    if (!check_new_name(reader, row->texts[NAME], error))
        return false;
    if (!*row->texts[X_M] != !*row->texts[Y_M])
        return ws_fail(error, "%s is missing; give both x_m and y_m, or neither",
                       COLUMNS[*row->texts[X_M] ? Y_M : X_M].name);
    file->offices = ws_grow(file->offices, file->office_count, sizeof *file->offices);
    ws_listed_office_t *office = &file->offices[file->office_count++];
    snprintf(office->name, sizeof office->name, "%s", row->texts[NAME]);
    office->equipment = equipment_of(row);
    office->position_m = (ws_xy_t){row->values[X_M], row->values[Y_M]};
    return true;
}

static bool take_office(void *context, const ws_csv_row_t *row, ws_error_t *error) {
    if (!*row->texts[KIND])
        return ws_fail(error, "kind is missing; it is central, local or site");
    const ws_tier_t tier = (ws_tier_t)row->values[KIND];
    for (size_t column = 0; column < COLUMN_COUNT; column++)
        if (REFUSALS[tier][column] && *row->texts[column])
            return ws_fail(error, "%s must be empty in a row of kind %s; %s", COLUMNS[column].name,
                           KINDS[tier], REFUSALS[tier][column]);
    if (tier == WS_TIER_CENTRAL)
        return add_central(context, row, error);
    return tier == WS_TIER_SITE || add_local(context, row, error);
}

static const char *most_alike_office(const ws_topology_file_t *file, const char *name) {
    const char *best = file->offices[0].name;
    for (size_t i = 1; i < file->office_count; i++)
        if (ws_text_distance(name, file->offices[i].name) < ws_text_distance(name, best))
            best = file->offices[i].name;
    return best;
}

static bool add_site(const reader_t *reader, const ws_csv_row_t *row, ws_error_t *error) {
    ws_topology_file_t *file = reader->file;
    if (!*row->texts[SITE])
        return ws_fail(error, "site is missing; it is the site's number in the layout, from 1");
    const size_t number = (size_t)row->values[SITE];
    for (; file->site_count < number; file->site_count++)
        file->sites = ws_grow(file->sites, file->site_count, sizeof *file->sites);
    if (file->sites[number - 1].is_listed)
        return ws_fail(error, "site %zu is there twice; a site has one row at most", number);
    const char *name = row->texts[OFFICE];
    const int office = *name ? office_named(file, name) : WS_NO_OFFICE;
    if (*name && office == WS_NO_OFFICE)
        return ws_fail(error,
                       "office cannot be '%.50s'%s; it is the name of a local office, such as '%s'",
                       name, is_central(reader, name) ? ", the central one" : "",
                       most_alike_office(file, name));
    file->sites[number - 1] =
        (ws_listed_site_t){.is_listed = true, .office = office, .equipment = equipment_of(row)};
    return true;
}

static bool take_link(void *context, const ws_csv_row_t *row, ws_error_t *error) {
    if (row->values[KIND] == WS_TIER_SITE)
        return add_site(context, row, error);
    const char *above = row->texts[OFFICE];
    return !*above || is_central(context, above) ||
           ws_fail(error,
                   "office cannot be '%.50s'; only the central office is above a local one, so "
                   "leave it empty",
                   above);
}

static void destroy(void *contents) {
    ws_topology_file_t *file = contents;
    free(file->offices);
    free(file->sites);
    free(file);
}

// In two passes, since a row may name an office that stands below it.
static void *read_topology(const char *text, ws_error_t *error) {
    ws_topology_file_t *file = ws_alloc(1, sizeof *file);
    file->central = (ws_equipment_t){NAN, NAN, NAN};
    reader_t reader = {.file = file};
    ws_csv_table_t again = TABLE;
    again.is_read_again = true;
    if (ws_csv_read(&TABLE, text, take_office, &reader, error) &&
        (file->office_count > 0 ||
         ws_fail(error, "there is no local office; at least one row must be of kind local")) &&
        ws_csv_read(&again, text, take_link, &reader, error))
        return file;
    destroy(file);
    return NULL;
}

static void write_row(ws_tier_t tier, const char *name, double site, const char *office,
                      ws_equipment_t equipment, ws_xy_t position_m, FILE *to) {
    ws_csv_write_text(KINDS[tier], ',', to);
    ws_csv_write_text(name, ',', to);
    ws_csv_write_number(site, ',', to);
    ws_csv_write_text(office, ',', to);
    ws_csv_write_number(equipment.link_gbps, ',', to);
    ws_csv_write_number(equipment.link_ms, ',', to);
    ws_csv_write_number(equipment.cores, ',', to);
    ws_csv_write_number(position_m.x, ',', to);
    ws_csv_write_number(position_m.y, '\n', to);
}

// Labels that nothing reads are left out, so that a change to one makes no new point.
static void write_topology(const void *contents, FILE *to) {
    const ws_topology_file_t *file = contents;
    const ws_xy_t nowhere = {NAN, NAN};
    ws_csv_write_headings(&TABLE, to);
    write_row(WS_TIER_CENTRAL, "", NAN, "", file->central, nowhere, to);
    for (size_t i = 0; i < file->office_count; i++) {
        const ws_listed_office_t *office = &file->offices[i];
        write_row(WS_TIER_LOCAL, office->name, NAN, "", office->equipment, office->position_m, to);
    }
    for (size_t i = 0; i < file->site_count; i++) {
        const ws_listed_site_t *site = &file->sites[i];
        if (site->is_listed)
            write_row(WS_TIER_SITE, "", (double)(i + 1),
                      site->office == WS_NO_OFFICE ? "" : file->offices[site->office].name,
                      site->equipment, nowhere, to);
    }
}

const ws_file_format_t ws_topology_format = {
    .read = read_topology, .write = write_topology, .destroy = destroy};
