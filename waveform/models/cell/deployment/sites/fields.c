#include "waveform/models/cell/deployment/sites/fields.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "common/text.h"
#include "waveform/models/cell/deployment/sites/geography.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DEGREE_SIGN "\u00B0"

static const double DIPOLE_GAIN_DBI = 2.15;

const char *const ws_band_names[WS_BANDS] = {"macro", "small", "mmwave"};

typedef struct {
    double least, most;
    const char *unit; // "" in a whole number
} range_t;

static const range_t COORDINATE = {-1e8, 1e8, " m"}, HEIGHT = {1, 1000, " m"},
                     POWER = {-30, 80, " dBm"}, EIRP = {-30, 110, " dBm"},
                     AZIMUTH = {-360, 360, " degrees"}, TILT = {-90, 90, " degrees"};

typedef struct {
    const ws_site_column_t *of;
    char *const *texts;
    ws_csv_marks_t *marks;
    ws_site_fields_t *fields;
    ws_error_t *error;
} reader_t;

static bool is_any(const char *text, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(text, words[i]) == 0)
            return true;
    return false;
}

// "" if there is no such column, or the field says that it has no value.
static const char *text_of(const reader_t *reader, ws_site_quantity_t quantity) {
    static const char *const NO_VALUE[] = {"-", "n/a", "na", "nan", "null", "none", "unknown"};
    const ws_site_column_t *column = &reader->of[quantity];
    const char *text = column->is_there ? reader->texts[column->field] : "";
    return is_any(text, NO_VALUE, WS_COUNT_OF(NO_VALUE)) ? "" : text;
}

static double in_model_units(double value, const ws_site_unit_t *unit) {
    if (!unit)
        return value;
    if (unit->is_in_db)
        return value + unit->scale;
    return unit->dimension == WS_POWER ? ws_to_db(value * unit->scale) : value * unit->scale;
}

// A unit written after the number overrides `unit`.
static bool parse_measure(const reader_t *reader, const ws_site_column_t *column, const char *text,
                          const ws_site_unit_t *unit, range_t range, double *value) {
    const size_t length = strspn(text, "0123456789+-.,eE");
    const char *rest = text + length + strspn(text + length, " ");
    const bool has_unit =
        *rest && !(column->dimension == WS_ANGLE && strcmp(rest, DEGREE_SIGN) == 0);
    if (has_unit)
        unit = ws_site_unit_named(rest, column->dimension);
    if (!ws_csv_check_marks(reader->marks, column->heading, text, reader->error))
        return false;
    if (ws_csv_parse_number(text, length, value) && (unit || !has_unit)) {
        reader->fields->lacks_power_unit |= !unit && column->dimension == WS_POWER;
        *value =
            in_model_units(*value, unit) + (column->sense & WS_OVER_DIPOLE ? DIPOLE_GAIN_DBI : 0);
        if (*value >= range.least && *value <= range.most &&
            (*range.unit || *value == floor(*value)))
            return true;
    }
    return ws_fail(reader->error, "%s cannot be '%.40s'; it takes a %snumber from %g to %g%s%s",
                   column->heading, text, *range.unit ? "" : "whole ", range.least, range.most,
                   range.unit,
                   !unit && column->dimension == WS_POWER
                       ? ", unless the heading has another unit, as in power_w"
                       : "");
}

// Leaves the value as it is if the row has none.
static bool read_measure(const reader_t *reader, ws_site_quantity_t quantity, range_t range,
                         double *value) {
    const ws_site_column_t *column = &reader->of[quantity];
    const char *text = text_of(reader, quantity);
    return !*text || parse_measure(reader, column, text, column->unit, range, value);
}

static bool is_filled(const reader_t *reader, ws_site_quantity_t quantity) {
    return *text_of(reader, quantity) ||
           ws_fail(reader->error, "%s is missing", reader->of[quantity].heading);
}

// Minutes, seconds and the hemisphere may have columns of their own. `axis` is 0 for the longitude.
static bool read_degrees(const reader_t *reader, unsigned axis, double *degrees) {
    const ws_site_column_t *column = &reader->of[WS_SITE_LONGITUDE + axis];
    const char *text = text_of(reader, WS_SITE_LONGITUDE + axis), *letters = axis ? "NS" : "EW";
    if (!is_filled(reader, WS_SITE_LONGITUDE + axis))
        return false;
    if (!ws_parse_degrees(text, letters, degrees))
        return ws_fail(reader->error,
                       "%s cannot be '%.40s'; it takes degrees, such as -12.5125 or 12" DEGREE_SIGN
                       "30'45\"%c",
                       column->heading, text, letters[1]);
    bool is_negative = *degrees < 0 || *text == '-';
    double minutes = 0, seconds = 0, size = fabs(in_model_units(*degrees, column->unit));
    // Minutes and seconds are at most 60, so a mark in them cannot be a thousands separator.
    for (unsigned part = 0; size == floor(size) && part < 2; part++) {
        const ws_site_quantity_t quantity = (part ? WS_SITE_SECONDS : WS_SITE_MINUTES) + axis;
        const char *given = text_of(reader, quantity);
        double *value = part ? &seconds : &minutes;
        if (*given &&
            !(ws_csv_parse_number(given, strlen(given), value) && *value >= 0 && *value <= 60))
            return ws_fail(reader->error, "%s cannot be '%.40s'; it takes a number from 0 to 60",
                           reader->of[quantity].heading, given);
    }
    size = size + minutes / 60 + seconds / 3600;
    const char *side = text_of(reader, WS_SITE_HEMISPHERE + axis);
    const int letter = toupper((unsigned char)*side);
    if (letter && letter != letters[1] && (letter != letters[0] || is_negative))
        return ws_fail(reader->error,
                       "%s cannot be '%.40s' beside '%.40s'; it is %c, or %c for a negative angle",
                       reader->of[WS_SITE_HEMISPHERE + axis].heading, side, text, letters[0],
                       letters[1]);
    is_negative |= letter == letters[1];
    *degrees = is_negative ? -size : size;
    return true;
}

static bool parse_latitude_longitude(char *text, ws_xy_t *position) {
    char *cut = strchr(text, ';');
    cut = cut ? cut : strstr(text, ", ");
    cut = cut ? cut : strpbrk(text, ", ");
    if (!cut)
        return false;
    *cut = '\0';
    return ws_parse_degrees(ws_text_trim(text), "NS", &position->y) &&
           ws_parse_degrees(ws_text_trim(cut + 1), "EW", &position->x);
}

static bool parse_wkt(char *text, ws_xy_t *position) {
    char *rest = strchr(text, '(');
    if (!rest || strncasecmp(text, "POINT", strlen("POINT")) != 0 || !ws_text_ends_with(rest, ")"))
        return false;
    rest[strlen(rest) - 1] = '\0';
    rest = ws_text_trim(rest + 1);
    const char *x = strsep(&rest, " ");
    return rest && ws_parse_real(x, &position->x) &&
           ws_parse_real(strsep(&rest, " "), &position->y);
}

static bool read_single_field(const reader_t *reader, ws_site_quantity_t quantity,
                              ws_xy_t *position) {
    char *text = ws_strdup(text_of(reader, quantity));
    const bool ok = quantity == WS_SITE_WKT              ? parse_wkt(text, position)
                    : quantity == WS_SITE_GRID_REFERENCE ? ws_parse_grid_reference(text, position)
                                                         : parse_latitude_longitude(text, position);
    free(text);
    return ok || ws_fail(reader->error, "%s cannot be '%.40s'; it takes %s",
                         reader->of[quantity].heading, text_of(reader, quantity),
                         quantity == WS_SITE_WKT ? "POINT (longitude latitude)"
                         : quantity == WS_SITE_GRID_REFERENCE
                             ? "a British grid reference, such as TQ 3003 8038"
                             : "a latitude and a longitude, such as 48.85, 2.35");
}

static bool read_position(const reader_t *reader, ws_xy_t *position) {
    if (reader->of[WS_SITE_LONGITUDE].is_there)
        return read_degrees(reader, 0, &position->x) && read_degrees(reader, 1, &position->y);
    for (ws_site_quantity_t both = WS_SITE_LATITUDE_LONGITUDE; both < WS_SITE_MINUTES; both++)
        if (reader->of[both].is_there)
            return read_single_field(reader, both, position);
    const ws_site_quantity_t x = reader->of[WS_SITE_X_M].is_there ? WS_SITE_X_M : WS_SITE_EASTING;
    return !reader->of[x].is_there || (is_filled(reader, x) && is_filled(reader, x + 1) &&
                                       read_measure(reader, x, COORDINATE, &position->x) &&
                                       read_measure(reader, x + 1, COORDINATE, &position->y));
}

static bool read_with_unit(const reader_t *reader, ws_site_quantity_t quantity,
                           ws_site_quantity_t unit_quantity, range_t range, double *value) {
    const ws_site_column_t *column = &reader->of[quantity];
    const char *text = text_of(reader, quantity), *unit_name = text_of(reader, unit_quantity);
    const ws_site_unit_t *unit =
        *unit_name ? ws_site_unit_named(unit_name, column->dimension) : column->unit;
    if (*text && *unit_name && !unit)
        return ws_fail(reader->error, "%s cannot be '%.40s'; it is %s",
                       reader->of[unit_quantity].heading, unit_name,
                       column->dimension == WS_POWER ? "dBm, dBW, mW, W or kW" : "m or ft");
    return !*text || parse_measure(reader, column, text, unit, range, value);
}

static bool read_tilt(const reader_t *reader, double *tilt_deg) {
    for (ws_site_quantity_t quantity = WS_SITE_TILT; quantity <= WS_SITE_MECHANICAL_TILT;
         quantity++) {
        double part_deg = NAN;
        if (!read_measure(reader, quantity, TILT, &part_deg))
            return false;
        if (!isnan(part_deg))
            *tilt_deg = (isnan(*tilt_deg) ? 0 : *tilt_deg) +
                        (reader->of[quantity].sense & WS_UPWARDS ? -part_deg : part_deg);
    }
    return !(fabs(*tilt_deg) > TILT.most) ||
           ws_fail(reader->error, "the tilts add up to %g degrees, which is beyond the vertical",
                   *tilt_deg);
}

// A field may list the azimuths of all the site's sectors, as 0/120/240 or 0, 120, 240.
static bool read_azimuths(const reader_t *reader) {
    static const char *const ALL_AROUND[] = {"omni", "omnidirectional", "nd"};
    const ws_site_column_t *column = &reader->of[WS_SITE_AZIMUTH];
    const char *text = text_of(reader, WS_SITE_AZIMUTH);
    ws_site_fields_t *fields = reader->fields;
    if (is_any(text, ALL_AROUND, WS_COUNT_OF(ALL_AROUND))) {
        fields->row.sectors = 1;
        return true;
    }
    const bool has_list_commas = strchr(text, ',') != strrchr(text, ',') || strstr(text, ", ");
    const char *separators = has_list_commas && !strpbrk(text, "/;|") ? "," : "/;|";
    char *copy = ws_strdup(text);
    bool ok = true;
    for (char *rest = *copy ? copy : NULL; ok && rest;)
        ok = fields->azimuth_count < WS_MAX_ROW_AZIMUTHS
                 ? parse_measure(reader, column, ws_text_trim(strsep(&rest, separators)),
                                 column->unit, AZIMUTH,
                                 &fields->azimuths_deg[fields->azimuth_count++])
                 : ws_fail(reader->error, "%s has more than %d values", column->heading,
                           WS_MAX_ROW_AZIMUTHS);
    free(copy);
    if (!ok || fields->azimuth_count < 2)
        return ok;
    const uint32_t sectors = fields->row.sectors;
    fields->row.sectors = 1;
    return sectors == 0 || sectors == fields->azimuth_count ||
           ws_fail(reader->error, "%s has %zu values for %u sectors", column->heading,
                   fields->azimuth_count, sectors);
}

static bool read_band(const reader_t *reader, uint32_t *band) {
    const char *text = text_of(reader, WS_SITE_BAND);
    for (*band = 0; *band < WS_BANDS; ++*band)
        if (strcasecmp(text, ws_band_names[*band]) == 0)
            return true;
    *band = WS_BAND_MACRO;
    reader->fields->names_frequency = strpbrk(text, "0123456789") != NULL;
    return !*text || reader->fields->names_frequency ||
           ws_fail(reader->error, "%s cannot be '%.40s'; it is macro, small or mmwave",
                   reader->of[WS_SITE_BAND].heading, text);
}

bool ws_site_fields_read(const ws_site_columns_t *columns, char *const *texts,
                         ws_csv_marks_t *marks, ws_site_fields_t *fields, ws_error_t *error) {
    const reader_t reader = {columns->of, texts, marks, fields, error};
    *fields = (ws_site_fields_t){.row = {.height_m = NAN,
                                         .tilt_deg = NAN,
                                         .power_dbm = NAN,
                                         .eirp_dbm = NAN,
                                         .azimuth_deg = NAN},
                                 .zone = text_of(&reader, WS_SITE_ZONE)};
    ws_listed_row_t *row = &fields->row;
    double sectors = 0, number = 0;
    if (!read_position(&reader, &row->position) ||
        !read_measure(&reader, WS_SITE_SECTORS, (range_t){1, WS_MAX_SECTORS, ""}, &sectors) ||
        !read_measure(&reader, WS_SITE_SOURCE_ROW, (range_t){1, WS_MAX_LIST_ROWS, ""}, &number))
        return false;
    row->sectors = (uint32_t)sectors;
    row->number = (uint32_t)number;
    return read_with_unit(&reader, WS_SITE_HEIGHT, WS_SITE_HEIGHT_UNIT, HEIGHT, &row->height_m) &&
           read_with_unit(&reader, WS_SITE_POWER, WS_SITE_POWER_UNIT, POWER, &row->power_dbm) &&
           (!isnan(row->power_dbm) ||
            read_with_unit(&reader, WS_SITE_EIRP, WS_SITE_EIRP_UNIT, EIRP, &row->eirp_dbm)) &&
           read_tilt(&reader, &row->tilt_deg) && read_azimuths(&reader) &&
           read_band(&reader, &row->band);
}
