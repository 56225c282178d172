// A chart is what a plot shows: its curves, axes and captions, apart from how they are drawn. It is
// made from a sheet of results, and script.h turns it into a gnuplot script.
#pragma once

#include "report/plot/captions.h"
#include "report/plot/sheet.h"
#include "waveform/limits/limit_curve.h"

enum { WS_MAX_CURVES = 60, WS_MAX_TABLED_CURVES = 2000, WS_MAX_CATEGORIES = 60 };

typedef struct {
    double x, y;
    double low, high; // NaN without an interval
} ws_mark_t;

typedef struct {
    ws_mark_t *items; // in the order of x
    size_t count;
} ws_marks_t;

// The ends of an axis that a user has fixed.
typedef struct {
    bool has_low, has_high;
    double low, high;
} ws_limits_t;

// Where a curve of points comes from. It is valid as long as the sheet.
typedef struct {
    const ws_row_t *row;    // the first
    const ws_param_t *axis; // the key on the x axis; NULL unless it is all that changes
    const char *column;
} ws_curve_source_t;

typedef struct {
    ws_caption_t label; // empty if there is no other curve
    ws_marks_t marks, theory;
    double share_left_of_axis; // of a CDF; see zeros.h
    ws_curve_source_t source;
} ws_curve_t;

enum { WS_MAX_LIMIT_LINES = WS_LIMIT_KINDS * WS_MAX_CURVES };

// A limit of theory, which several curves may share.
typedef struct {
    ws_limit_kind_t kind;
    ws_caption_t label;
    bool is_vertical; // it then has one mark, without a y
    bool is_of_goodput;
    ws_marks_t marks;
    double wanted_x;           // which the x axis must reach to show the line; NaN if there is none
    size_t curve, curve_count; // the first curve that it holds for, and how many there are
} ws_limit_line_t;

// The place of a model's requirement.
typedef struct {
    double x, y;
    ws_caption_t label;
    size_t curve; // the first that has to meet it
} ws_required_mark_t;

typedef enum {
    WS_CHART_OF_POINTS, // a mark for each point of the sweep
    WS_CHART_OF_CDFS,   // a histogram's CDF for each point
    WS_CHART_OF_SERIES, // a time series for each point
} ws_chart_kind_t;

typedef struct {
    ws_chart_kind_t kind;
    ws_caption_t title, x_label, y_label;
    bool is_x_probability;       // that of a binary channel
    ws_caption_t x_name, y_name; // of the columns; `y_name` may be a list with commas
    ws_limits_t x_limits, y_limits;
    bool is_log_x, is_log_y, is_against_curve_axis;
    ws_caption_t *categories; // if x is no number; a mark's x is then a position here
    size_t category_count;
    ws_curve_t *curves;
    size_t curve_count;
    ws_curve_t *overlays; // points from users' files, which are drawn without lines
    size_t overlay_count;
    ws_required_mark_t *requirements;
    size_t requirement_count;
    ws_limit_line_t *limit_lines;
    size_t limit_line_count;
    size_t empty_count; // curves that are left out, since they have no values
} ws_chart_t;

// The name of the y axis of a chart of CDFs.
#define WS_CDF "cdf"

// Returns how many curves and overlays the chart has.
static inline size_t ws_chart_set_count(const ws_chart_t *chart) {
    return chart->curve_count + chart->overlay_count;
}

// Returns one of those: the curves come first, and then the overlays.
static inline ws_curve_t *ws_chart_set(const ws_chart_t *chart, size_t index) {
    return index < chart->curve_count ? &chart->curves[index]
                                      : &chart->overlays[index - chart->curve_count];
}

// Appends a mark.
void ws_marks_add(ws_marks_t *marks, ws_mark_t mark);

// The columns that a chart is asked to show. An empty name leaves the choice to choice.h. `y` may
// be a list with commas.
typedef struct {
    const char *x, *y;
} ws_wish_t;

typedef enum {
    WS_FOR_PICTURE,
    WS_FOR_TERMINAL, // without theory curves
    WS_FOR_TABLE,    // without them too, and with up to WS_MAX_TABLED_CURVES; not to be drawn
} ws_purpose_t;

// Makes the chart that `wish` asks for. It has no curves if the points have no results yet. Clear
// it also after a failure.
bool ws_chart_make(ws_chart_t *chart, ws_database_t *database, const ws_sheet_t *sheet,
                   ws_wish_t wish, ws_purpose_t purpose, ws_error_t *error);

// Returns the label of an axis that shows this column.
ws_caption_t ws_axis_label(const ws_sheet_t *sheet, const char *name);

// Frees what the chart holds.
void ws_chart_clear(ws_chart_t *chart);

enum { WS_MAX_WISHES = WS_MAX_PLOTS };

// Lists the charts that suit the sheet, best first. The list ends with one whose `y` is NULL, and
// is valid as long as the sheet.
void ws_charts_suggest(ws_database_t *database, const ws_sheet_t *sheet,
                       ws_wish_t wishes[WS_MAX_WISHES + 1]);

// Returns whether the name is that of an SNR, along which error rates fall.
bool ws_is_snr(const char *name);
