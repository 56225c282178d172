// A line covers all that is of interest in its limit, and not only the curves' range of x. So it
// serves for any range that a user gives to the axes.
#include "report/plot/limits/trace.h"

#include "report/plot/frame.h"

#include <math.h>

enum { LEAST_STEPS = 100, PROBABILITY_STEPS = 300 };

static const double LEAST_RATE = 1e-15, WANTED_RATE = 0.1;

static ws_range_t joined(ws_range_t range, double value) {
    return (ws_range_t){fmin(range.low, value), fmax(range.high, value)};
}

static ws_frame_t extent_of_curves(const ws_chart_t *chart) {
    ws_frame_t extent = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    for (const ws_curve_t *curve = chart->curves; curve < chart->curves + chart->curve_count;
         curve++)
        for (const ws_mark_t *mark = curve->marks.items;
             mark < curve->marks.items + curve->marks.count; mark++)
            extent = (ws_frame_t){joined(extent.x, mark->x),
                                  joined(extent.y, mark->y > 0 ? mark->y : mark->high)};
    return extent;
}

static ws_range_t range_between(const ws_limit_curve_t *limit, double value, double other_value) {
    double x = 0, other_x = 0;
    ws_limit_curve_solve(limit, value, &x);
    ws_limit_curve_solve(limit, other_value, &other_x);
    return joined((ws_range_t){x, x}, other_x);
}

static void add_mark(ws_limit_line_t *line, const ws_limit_curve_t *limit, double x) {
    const double y = ws_limit_curve_at(limit, x);
    if (line->is_of_goodput || y > 0)
        ws_marks_add(&line->marks, (ws_mark_t){x, y, NAN, NAN});
}

// Between the ends, the marks lie at round SNRs, where a user can compare them with points.
static void trace_decibels(ws_limit_line_t *line, const ws_limit_curve_t *limit, ws_range_t range) {
    static const int STEPS_PER_DB[] = {4, 10, 20, 100, 200, 1000};
    const int *per_db = STEPS_PER_DB;
    while (*per_db < 1000 && (range.high - range.low) * *per_db < LEAST_STEPS)
        per_db++;
    add_mark(line, limit, range.low);
    const double slack = 1e-6;
    for (int step = (int)ceil(range.low * *per_db + slack); step < range.high * *per_db - slack;
         step++)
        add_mark(line, limit, (double)step / *per_db);
    add_mark(line, limit, range.high);
}

// Even ratios suit a linear axis as well as a logarithmic one.
static void trace_probabilities(ws_limit_line_t *line, const ws_limit_curve_t *limit,
                                ws_range_t range) {
    const double low = range.low > 0 ? range.low : 1e-4 * range.high;
    if (range.low <= 0)
        add_mark(line, limit, 0);
    for (int step = PROBABILITY_STEPS; step >= 0; step--)
        add_mark(line, limit, range.high * pow(low / range.high, (double)step / PROBABILITY_STEPS));
}

static bool trace_vertical(ws_limit_line_t *line, const ws_limit_curve_t *limit,
                           const ws_coded_link_t *link, ws_error_t *error) {
    const double bits = (double)link->info_bits / ws_link_symbols(link);
    if (!ws_limit_curve_solve(limit, bits, &line->wanted_x))
        return ws_fail(error, "the channel carries %g bits per symbol nowhere on this axis", bits);
    line->is_vertical = true;
    ws_marks_add(&line->marks, (ws_mark_t){line->wanted_x, NAN, NAN, NAN});
    return true;
}

bool ws_limit_trace(ws_limit_line_t *line, const ws_limit_curve_t *limit,
                    const ws_coded_link_t *link, ws_limit_figure_t figure, const ws_chart_t *chart,
                    ws_error_t *error) {
    line->is_of_goodput = figure == WS_LIMIT_ON_GOODPUT;
    if (line->kind < WS_LIMIT_NORMAL && !line->is_of_goodput)
        return trace_vertical(line, limit, link, error);
    const ws_frame_t extent = extent_of_curves(chart);
    ws_range_t range;
    if (line->is_of_goodput) {
        const double bits = (double)ws_link_symbol_bits(link);
        range = range_between(limit, 0.01 * bits, 0.999 * bits);
        range = joined(joined(range, extent.x.low), extent.x.high);
    } else {
        // A union bound says nothing above what guessing achieves.
        range = range_between(limit, figure == WS_LIMIT_ON_BER ? 0.5 : 0.999, LEAST_RATE);
    }
    if (line->is_of_goodput ||
        !ws_limit_curve_solve(limit, fmin(extent.y.high, WANTED_RATE), &line->wanted_x))
        line->wanted_x = NAN;
    if (range.low < range.high)
        (link->channel == WS_GAUSSIAN_CHANNEL ? trace_decibels : trace_probabilities)(line, limit,
                                                                                      range);
    return line->marks.count > 0 || ws_fail(error, "it is above 1 all along this axis");
}

bool ws_limit_lines_coincide(const ws_limit_line_t *a, const ws_limit_line_t *b) {
    bool is_same =
        a->kind == b->kind && a->is_vertical == b->is_vertical && a->marks.count == b->marks.count;
    for (size_t i = 0; is_same && i < a->marks.count; i++) {
        const ws_mark_t *one = &a->marks.items[i], *other = &b->marks.items[i];
        is_same = fabs(one->x - other->x) <= 1e-4 * fmax(fabs(one->x), 1e-2) &&
                  (a->is_vertical || one->y == other->y ||
                   fabs(log(one->y / other->y)) <= 1e-4 * (1 + fabs(log(one->y))));
    }
    return is_same;
}
