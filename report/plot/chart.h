// What a plot shows, apart from how it is drawn.
//
//   choice.c   which chart suits a sweep, with curve_axis.c for users' own models
//   chart.c    a chart from the names of its columns
//   groups.c   which points make a curve, and what its legend says
//   curves.c   the curves of each kind of chart
//   theory.c   the closed forms beside them
//   zeros.c    what a CDF cannot show on a log axis
//   bounds.c   whose upper bounds stand in one place
//   script.c   a chart for gnuplot, and gnuplot.c, which runs it
#pragma once

#include "report/plot/sheet.h"

enum { WS_MAX_CURVES = 60, WS_MAX_TABLED_CURVES = 2000, WS_MAX_CATEGORIES = 60 };

typedef struct {
    double x, y;
    double low, high; // NaN without an interval
} ws_mark_t;

typedef struct {
    ws_mark_t *items; // in the order of x
    size_t count;
} ws_marks_t;

typedef struct {
    char text[256];
} ws_caption_t;

typedef struct {
    ws_caption_t label; // empty if there is no other curve
    ws_marks_t marks, theory;
    double share_left_of_axis; // of a CDF; see zeros.h
} ws_curve_t;

typedef enum {
    WS_CHART_OF_POINTS, // a mark for each point of the sweep
    WS_CHART_OF_CDFS,   // a curve for each, like the next
    WS_CHART_OF_SERIES,
} ws_chart_kind_t;

typedef struct {
    ws_chart_kind_t kind;
    ws_caption_t title, x_label, y_label;
    bool is_log_x, is_log_y, is_against_curve_axis;
    ws_caption_t *categories; // if x is no number; a mark's x is then a position here
    size_t category_count;
    ws_curve_t *curves;
    size_t curve_count;
    size_t empty_count; // curves that are left out, since they have no values
} ws_chart_t;

void ws_marks_add(ws_marks_t *marks, ws_mark_t mark);

// Names of columns; either may be empty, to leave the choice. `y` may be a list.
typedef struct {
    const char *x, *y;
} ws_wish_t;

typedef enum {
    WS_FOR_PICTURE,
    WS_FOR_TERMINAL, // without closed forms
    WS_FOR_TABLE,    // the same, and with up to WS_MAX_TABLED_CURVES; not to be drawn
} ws_purpose_t;

// A chart without curves is one whose points have no results yet. Clear it also after a failure.
bool ws_chart_make(ws_chart_t *chart, ws_database_t *database, const ws_sheet_t *sheet,
                   ws_wish_t wish, ws_purpose_t purpose, ws_error_t *error);
void ws_chart_clear(ws_chart_t *chart);

// The charts that tell most of a sweep, the best first. The list ends with one whose `y` is NULL.
enum { WS_MAX_WISHES = 16 };
void ws_charts_suggest(ws_database_t *database, const ws_sheet_t *sheet,
                       ws_wish_t wishes[WS_MAX_WISHES + 1]);

// Whether the column is an SNR, along which error rates fall.
bool ws_is_snr(const char *name);
