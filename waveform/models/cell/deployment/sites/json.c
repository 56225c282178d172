#include "waveform/models/cell/deployment/sites/json.h"

#include "common/file_notes.h"
#include "common/memory.h"
#include "common/text.h"

#include <ctype.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    ws_site_list_t *list;
    ws_position_kind_t position_kind; // unknown in an array of objects, whose members give it
    char *headings[WS_CSV_MAX_FIELDS];
    size_t heading_count;
    size_t points, other_shapes;
    bool has_altitudes;
} reader_t;

// "" if there is no such text.
static const char *text_at(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static bool is_of_type(const json_t *object, const char *type) {
    return strcmp(text_at(object, "type"), type) == 0;
}

static bool is_between(long code, long first, long last) {
    return code >= first && code <= last;
}

// Before RFC 7946 a file could name a reference system, and GIS programs still do. Of the projected
// ones, only those are taken that are known to be in true metres.
static bool read_system(const json_t *root, ws_position_kind_t *position_kind, ws_error_t *error) {
    static const long DEGREES[] = {4326, 4979, 4258, 4269, 4283, 7844, 4171,
                                   4167, 4617, 4674, 4612, 6668, 4490};
    static const long METRES[][2] = {{32601, 32660}, {32701, 32760}, {25828, 25838}, {26901, 26923},
                                     {28348, 28358}, {7846, 7859}, // UTM
                                     {27700, 27700}, {2154, 2154},   {2157, 2157},   {2056, 2056},
                                     {2193, 2193},   {28992, 28992}, {3006, 3006},   {3067, 3067},
                                     {31466, 31469}, {31370, 31370}, {21781, 21781}, {2180, 2180}};
    const json_t *system = json_object_get(root, "crs");
    const char *name = text_at(json_object_get(system, "properties"), "name"),
               *digits = name + strlen(name);
    while (digits > name && isdigit((unsigned char)digits[-1]))
        digits--;
    const long code = strtol(digits, NULL, 10);
    *position_kind = !json_is_object(system) || ws_text_ends_with(name, "CRS84")
                         ? WS_POSITION_DEGREES
                         : WS_POSITION_UNKNOWN;
    for (size_t i = 0; i < WS_COUNT_OF(DEGREES); i++)
        *position_kind = code == DEGREES[i] ? WS_POSITION_DEGREES : *position_kind;
    for (size_t i = 0; i < WS_COUNT_OF(METRES); i++)
        *position_kind =
            is_between(code, METRES[i][0], METRES[i][1]) ? WS_POSITION_METRES : *position_kind;
    return *position_kind != WS_POSITION_UNKNOWN ||
           ws_fail(error,
                   "the reference system '%.60s' may not be in true metres; export the sites in "
                   "WGS 84 (EPSG:4326)",
                   name);
}

static json_t *properties_of(const reader_t *reader, json_t *feature) {
    return reader->position_kind == WS_POSITION_UNKNOWN ? feature
                                                        : json_object_get(feature, "properties");
}

// Gathers the property names of all features, since each may leave some out.
static bool gather_headings(reader_t *reader, const json_t *features, ws_error_t *error) {
    for (size_t i = 0; i < json_array_size(features); i++) {
        json_t *properties = properties_of(reader, json_array_get(features, i));
        for (void *at = json_object_iter(properties); at;
             at = json_object_iter_next(properties, at)) {
            const char *key = json_object_iter_key(at);
            size_t known = 0;
            while (known < reader->heading_count && strcmp(reader->headings[known], key) != 0)
                known++;
            if (known == WS_CSV_MAX_FIELDS)
                return ws_fail(error, "the sites have more than %d properties; remove some",
                               WS_CSV_MAX_FIELDS);
            if (known == reader->heading_count)
                reader->headings[reader->heading_count++] = ws_strdup(key);
        }
    }
    return true;
}

static void write_scalar(const json_t *value, FILE *to) {
    if (json_is_string(value))
        fputs(json_string_value(value), to);
    else if (json_is_number(value))
        fputs(ws_format_real(json_number_value(value)).text, to);
    else if (value && !json_is_null(value))
        json_dumpf(value, to, JSON_ENCODE_ANY | JSON_COMPACT);
}

// Returns the value as a CSV field, in which an array reads 0/120/240. Release it with free().
static char *field_of(const json_t *value) {
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    for (size_t i = 0; i < json_array_size(value); i++) {
        fputs(i ? "/" : "", to);
        write_scalar(json_array_get(value, i), to);
    }
    if (!json_is_array(value))
        write_scalar(value, to);
    ws_text_stream_close(to);
    char *trimmed = ws_strdup(ws_text_trim(text));
    free(text);
    return trimmed;
}

static bool add_row(reader_t *reader, const json_t *properties, const ws_xy_t *position,
                    ws_error_t *error) {
    char *texts[WS_CSV_MAX_FIELDS] = {NULL};
    for (size_t i = 0; i < reader->heading_count; i++)
        if (!ws_site_list_ignores(reader->list, i))
            texts[i] = field_of(json_object_get(properties, reader->headings[i]));
    const bool ok = ws_site_list_add(reader->list, texts, position, error);
    for (size_t i = 0; i < reader->heading_count; i++)
        free(texts[i]);
    reader->points++;
    return ok;
}

static bool add_point(reader_t *reader, const json_t *properties, const json_t *coordinates,
                      ws_error_t *error) {
    enum { FARTHEST_M = 100000000 };
    const json_t *x = json_array_get(coordinates, 0), *y = json_array_get(coordinates, 1);
    const ws_xy_t position = {json_number_value(x), json_number_value(y)};
    if (!json_is_number(x) || !json_is_number(y) ||
        fmax(fabs(position.x), fabs(position.y)) > FARTHEST_M)
        return ws_fail(error, "a point's coordinates must be two numbers: [longitude, latitude]");
    reader->has_altitudes |= json_number_value(json_array_get(coordinates, 2)) != 0;
    return add_row(reader, properties, &position, error);
}

static bool add_feature(reader_t *reader, json_t *feature, ws_error_t *error) {
    const json_t *properties = properties_of(reader, feature);
    if (reader->position_kind == WS_POSITION_UNKNOWN)
        return add_row(reader, properties, NULL, error);
    const json_t *geometry =
        json_object_get(feature, "coordinates") ? feature : json_object_get(feature, "geometry");
    const json_t *coordinates = json_object_get(geometry, "coordinates");
    if (is_of_type(geometry, "Point"))
        return add_point(reader, properties, coordinates, error);
    if (is_of_type(geometry, "MultiPoint")) {
        for (size_t i = 0; i < json_array_size(coordinates); i++)
            if (!add_point(reader, properties, json_array_get(coordinates, i), error))
                return false;
        return true;
    }
    const char *type = text_at(geometry, "type");
    reader->other_shapes++;
    return strstr(type, "LineString") || strstr(type, "Polygon") ||
           ws_fail(error, "it has no geometry of type Point; give it one, or remove it");
}

static bool add_features(reader_t *reader, const json_t *features, ws_error_t *error) {
    if (!gather_headings(reader, features, error) ||
        !ws_site_list_begin(reader->list, reader->headings, reader->heading_count,
                            reader->position_kind, error))
        return false;
    for (size_t i = 0; i < json_array_size(features); i++)
        if (!add_feature(reader, json_array_get(features, i), error)) {
            ws_error_prefix(error, "feature %zu", i + 1);
            return false;
        }
    if (reader->points == 0)
        return ws_fail(error, "there is no feature of type Point");
    if (reader->other_shapes > 0)
        ws_file_note("ignored: the features that are lines or areas (%zu)", reader->other_shapes);
    if (reader->has_altitudes)
        ws_file_note("ignored: the third coordinate, which is no height above ground; give that as "
                     "height_m");
    return true;
}

// Returns a new reference to an array.
static json_t *features_of(json_t *root) {
    json_t *features = json_is_array(root) ? root : json_object_get(root, "features");
    features = features ? features : json_object_get(root, "geometries");
    return features ? json_incref(features) : json_pack("[O]", root);
}

bool ws_site_json_read(const char *text, ws_site_list_t *list, ws_error_t *error) {
    json_error_t why;
    json_t *root = json_loads(text, JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &why);
    if (!root)
        return ws_fail(error, "line %d: this is no valid JSON: %s", why.line, why.text);
    reader_t reader = {.list = list};
    json_t *features = features_of(root);
    const bool is_geojson = !json_is_array(root) || is_of_type(json_array_get(root, 0), "Feature");
    const bool ok = (json_is_array(root) || *text_at(root, "type") ||
                     ws_fail(error, "this JSON is neither GeoJSON nor an array of sites")) &&
                    (!is_geojson || read_system(root, &reader.position_kind, error)) &&
                    add_features(&reader, features, error);
    for (size_t i = 0; i < reader.heading_count; i++)
        free(reader.headings[i]);
    json_decref(features);
    json_decref(root);
    return ok;
}
