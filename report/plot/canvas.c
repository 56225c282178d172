#include "report/plot/canvas.h"

#include "common/csv/lines.h"
#include "common/memory.h"
#include "common/text.h"
#include "report/plot/captions.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    LEAST_SIDE_PX = 96,
    MOST_SIDE_PX = 8000,
    PRINT_DPI = 600,
    LEAST_FONT_PT = 4,
    MOST_FONT_PT = 144
};

typedef struct {
    const char *name;
    double px;
} unit_t;

static const unit_t UNITS[] = {{"px", 1},
                               {"in", WS_PIXELS_PER_INCH},
                               {"cm", WS_PIXELS_PER_INCH / 2.54},
                               {"mm", WS_PIXELS_PER_INCH / 25.4},
                               {"pt", (double)WS_PIXELS_PER_INCH / WS_POINTS_PER_INCH}};

// Reads a number and the unit after it, if there is one, and moves `text` past them.
static bool take_length(const char **text, double *number, const unit_t **unit) {
    *text += strspn(*text, " ");
    const size_t digits = strspn(*text, "0123456789.,");
    const bool ok = ws_csv_parse_number(*text, digits, number);
    *text += digits + strspn(*text + digits, " ");
    for (size_t i = 0; !*unit && i < WS_COUNT_OF(UNITS); i++)
        if (strncasecmp(*text, UNITS[i].name, 2) == 0) {
            *unit = &UNITS[i];
            *text += 2 + strspn(*text + 2, " ");
        }
    return ok;
}

static bool take_times_sign(const char **text) {
    const size_t length = tolower((unsigned char)**text) == 'x' ? 1
                          : strncmp(*text, "\u00D7", 2) == 0    ? 2
                                                                : 0;
    *text += length;
    return length > 0;
}

bool ws_canvas_set_size(ws_canvas_t *canvas, const char *text, ws_error_t *error) {
    double width = 0, height = 0;
    const unit_t *width_unit = NULL, *unit = NULL;
    const char *rest = text;
    if (!take_length(&rest, &width, &width_unit) || !take_times_sign(&rest) ||
        !take_length(&rest, &height, &unit) || *rest || (width_unit && !unit))
        return ws_fail(error,
                       "--size cannot be '%.60s'; it takes WIDTHxHEIGHT and one of cm, mm, in, pt "
                       "and px, such as 8.8x6.6cm",
                       text);
    unit = unit ? unit : UNITS;
    width_unit = width_unit ? width_unit : unit;
    canvas->is_for_print = unit != UNITS || width_unit != UNITS;
    canvas->width_px = canvas->is_for_print ? width * width_unit->px : round(width);
    canvas->height_px = canvas->is_for_print ? height * unit->px : round(height);
    return (fmin(canvas->width_px, canvas->height_px) >= LEAST_SIDE_PX &&
            fmax(canvas->width_px, canvas->height_px) <= MOST_SIDE_PX) ||
           ws_fail(error, "--size cannot be '%.60s'; a side takes %d to %d px, or %d to %d in%s",
                   text, LEAST_SIDE_PX, MOST_SIDE_PX, LEAST_SIDE_PX / WS_PIXELS_PER_INCH,
                   MOST_SIDE_PX / WS_PIXELS_PER_INCH,
                   canvas->is_for_print ? "" : "; a size without a unit is in pixels");
}

static bool parse_points(const char *text, double *size_pt) {
    const unit_t *unit = NULL;
    return take_length(&text, size_pt, &unit) && !*text && (!unit || strcmp(unit->name, "pt") == 0);
}

// The name goes into the script and into an SVG's markup as it is.
static bool is_plain_name(const char *name) {
    while (isalnum((unsigned char)*name) || (*name && strchr(" -_.", *name)))
        name++;
    return !*name;
}

bool ws_canvas_set_font(ws_canvas_t *canvas, const char *text, ws_error_t *error) {
    char *copy = ws_strdup(text), *size = copy;
    double size_pt = 0;
    const bool is_size_alone = parse_points(text, &size_pt);
    const char *family = is_size_alone ? "" : ws_text_trim(strsep(&size, ","));
    const bool ok = is_plain_name(family) && strlen(family) < sizeof canvas->font_family &&
                    (!size || (parse_points(size, &size_pt) && size_pt >= LEAST_FONT_PT &&
                               size_pt <= MOST_FONT_PT));
    if (ok) {
        snprintf(canvas->font_family, sizeof canvas->font_family, "%s", family);
        canvas->font_pt = size ? size_pt : 0;
    }
    free(copy);
    return ok || ws_fail(error,
                         "--font cannot be '%.80s'; it takes a family of letters and digits, a "
                         "size of %d to %d points, or both, such as Times,9",
                         text, LEAST_FONT_PT, MOST_FONT_PT);
}

// One column of a journal gets 8 pt, and two get 10 pt. On a screen or a poster, the font keeps its
// share of the picture.
static double font_px_of(const ws_canvas_t *canvas) {
    const double point_px = (double)WS_PIXELS_PER_INCH / WS_POINTS_PER_INCH;
    if (canvas->font_pt > 0)
        return canvas->font_pt * point_px;
    if (canvas->width_px == 0)
        return WS_FONT_DOTS;
    const double share_px = fmin(canvas->width_px / 60, canvas->height_px / 40);
    if (!canvas->is_for_print)
        return fmax(11, round(share_px));
    return point_px *
           fmax(canvas->width_px < 5 * WS_PIXELS_PER_INCH ? 8 : 10, round(share_px / point_px));
}

double ws_canvas_dot_px(const ws_canvas_t *canvas) {
    return font_px_of(canvas) / WS_FONT_DOTS;
}

double ws_canvas_png_factor(const ws_canvas_t *canvas) {
    if (!canvas->is_for_print)
        return canvas->width_px > 0 ? 1 : 2;
    return fmin((double)PRINT_DPI / WS_PIXELS_PER_INCH,
                MOST_SIDE_PX / fmax(canvas->width_px, canvas->height_px));
}
