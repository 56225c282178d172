#include "waveform/models/cell/deployment/sites/geography.h"

#include "common/csv/lines.h"
#include "common/exact_math.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#define DIGITS "0123456789"

enum { DEGREES, MINUTES, SECONDS, PARTS, MARKS_PER_PART = 6 };

static const double EQUATOR_RADIUS_M = 6378137, FLATTENING = 1 / 298.257223563;

typedef struct {
    double x, y, z;
} vector_t;

static const char *after_blanks(const char *text) {
    return text + strspn(text, " ");
}

// The s of "50d 30m 10s" is a mark, and that of "50 30 10s" a hemisphere.
static const char *after_mark(const char *text, size_t part, bool *has_letters) {
    static const char *const MARKS[PARTS][MARKS_PER_PART] = {
        {"\u00B0", "\u00BA", "\u02DA", "deg", "d"},
        {"'", "\u2032", "\u00B4", "min", "m"},
        {"\"", "''", "\u2033", "\u2032\u2032", "sec", "s"}};
    text = after_blanks(text);
    for (size_t i = 0; i < MARKS_PER_PART && MARKS[part][i]; i++) {
        const char *mark = MARKS[part][i];
        if (strncmp(text, mark, strlen(mark)) == 0 && (*has_letters || strcmp(mark, "s") != 0)) {
            *has_letters = isalpha((unsigned char)*mark);
            return after_blanks(text + strlen(mark));
        }
    }
    return (*text == ':' || *text == '-') && isdigit((unsigned char)text[1]) ? text + 1 : text;
}

// Moves past one of the two letters, and returns its sign, or 0 if there is none.
static int take_hemisphere(const char **text, const char *hemispheres) {
    const char *letter = **text ? strchr(hemispheres, toupper((unsigned char)**text)) : NULL;
    if (!letter)
        return 0;
    *text = after_blanks(*text + 1);
    return letter == hemispheres ? 1 : -1;
}

// Returns their count, or 0 if one is no number or has a fraction before the last.
static size_t take_parts(const char **text, double parts[PARTS]) {
    size_t count = 0;
    for (bool has_letters = false; count < PARTS && **text && strchr(DIGITS ".", **text); count++) {
        const size_t length = strspn(*text, DIGITS ".,");
        if (!ws_csv_parse_number(*text, length, &parts[count]) ||
            (count > 0 && parts[count - 1] != floor(parts[count - 1])))
            return 0;
        *text = after_mark(*text + length, count, &has_letters);
    }
    return count;
}

bool ws_parse_degrees(const char *text, const char *hemispheres, double *degrees) {
    if (ws_csv_parse_number(text, strlen(text), degrees))
        return true;
    int side = take_hemisphere(&text, hemispheres);
    const bool has_minus = *text == '-';
    text += has_minus || *text == '+';
    const size_t first_digits = strspn(text, DIGITS);
    double parts[PARTS] = {0};
    const size_t count = take_parts(&text, parts);
    if (side == 0)
        side = take_hemisphere(&text, hemispheres);
    // Beside a letter the parts may run together, as in 0513012N.
    if (count == 1 && side != 0 && first_digits >= strlen("DDMMSS")) {
        parts[SECONDS] = fmod(parts[DEGREES], 100);
        parts[MINUTES] = fmod(floor(parts[DEGREES] / 100), 100);
        parts[DEGREES] = floor(parts[DEGREES] / 10000);
    }
    const double size = parts[DEGREES] + parts[MINUTES] / 60 + parts[SECONDS] / 3600;
    *degrees = has_minus || side < 0 ? -size : size;
    // The seconds may have been rounded up to 60.
    return count > 0 && !*text && parts[MINUTES] < 60 && parts[SECONDS] <= 60 &&
           !(has_minus && side > 0);
}

// Each letter is one of 5 x 5 squares, in rows from the north-west: of 500 km, and then of 100 km.
bool ws_parse_grid_reference(const char *text, ws_xy_t *position_m) {
    static const char LETTERS[] = "ABCDEFGHJKLMNOPQRSTUVWXYZ";
    enum { SIDE = 5, MOST_DIGITS = 10 };
    *position_m = (ws_xy_t){-1e6, -5e5}; // the origin is the corner of square S
    for (int side_m = 500000; side_m >= 100000; side_m /= SIDE, text++) {
        const char *letter = *text ? strchr(LETTERS, toupper((unsigned char)*text)) : NULL;
        if (!letter)
            return false;
        const long column = (letter - LETTERS) % SIDE, row = SIDE - 1 - (letter - LETTERS) / SIDE;
        position_m->x += (double)(column * side_m);
        position_m->y += (double)(row * side_m);
    }
    int digits[MOST_DIGITS];
    size_t count = 0;
    for (; *(text = after_blanks(text)); text++) {
        if (count == MOST_DIGITS || !isdigit((unsigned char)*text))
            return false;
        digits[count++] = *text - '0';
    }
    double step_m = 10000;
    const size_t half = count / 2;
    for (size_t i = 0; i < half; i++) {
        position_m->x += digits[i] * step_m;
        position_m->y += digits[half + i] * step_m;
        step_m /= 10;
    }
    return count > 0 && count % 2 == 0;
}

// Returns the unit vertical at a position, in a frame that has the origin's meridian in its x-z
// plane. So the date line needs no special case.
static vector_t vertical_at(ws_xy_t origin_deg, ws_xy_t position_deg) {
    const double east_pi = (position_deg.x - origin_deg.x) / 180,
                 cosine = ws_cos_pi(position_deg.y / 180);
    return (vector_t){cosine * ws_cos_pi(east_pi), cosine * ws_sin_pi(east_pi),
                      ws_sin_pi(position_deg.y / 180)};
}

// From the earth's centre to the point of the ellipsoid that has this vertical.
static vector_t surface_m(vector_t up) {
    const double eccentricity_squared = FLATTENING * (2 - FLATTENING);
    const double radius_m = EQUATOR_RADIUS_M / sqrt(1 - eccentricity_squared * up.z * up.z);
    return (vector_t){radius_m * up.x, radius_m * up.y,
                      radius_m * (1 - eccentricity_squared) * up.z};
}

// The position is projected onto the plane that touches the origin, and moved outwards as in a
// stereographic projection, which keeps angles.
ws_xy_t ws_project(ws_xy_t origin_deg, ws_xy_t position_deg) {
    const vector_t origin_up = vertical_at(origin_deg, origin_deg),
                   up = vertical_at(origin_deg, position_deg);
    const double cosine = origin_up.x * up.x + origin_up.z * up.z;
    if (cosine < 0)
        return (ws_xy_t){INFINITY, INFINITY};
    const vector_t from_m = surface_m(origin_up), to_m = surface_m(up);
    const double north_m = origin_up.x * (to_m.z - from_m.z) - origin_up.z * (to_m.x - from_m.x);
    const double mm_per_m = 1000 * 2 / (1 + cosine);
    return (ws_xy_t){round(to_m.y * mm_per_m) / 1000, round(north_m * mm_per_m) / 1000};
}

// The meridians converge by the difference in longitude times the sine of the mean latitude.
double ws_north_offset_deg(ws_xy_t origin_deg, ws_xy_t position_deg) {
    const double east_deg = position_deg.x - origin_deg.x;
    return (east_deg - 360 * round(east_deg / 360)) *
           ws_sin_pi((origin_deg.y + position_deg.y) / 360);
}
