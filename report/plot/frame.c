#include "report/plot/frame.h"

#include <math.h>

// The share of an axis that is added at each end, so that the border cuts no marker.
static const double MARGIN = 0.025;

static void include(ws_range_t *range, double value, bool is_log) {
    if (isfinite(value) && (!is_log || value > 0))
        *range = (ws_range_t){value < range->low ? value : range->low,
                              value > range->high ? value : range->high};
}

static ws_range_t widened(ws_range_t range, bool is_log) {
    if (range.low > range.high)
        return is_log ? (ws_range_t){0.1, 1} : (ws_range_t){0, 1};
    if (is_log)
        range = (ws_range_t){log10(range.low), log10(range.high)};
    const double extent = range.high - range.low;
    const double margin = extent > 1e-9 * fabs(range.high) ? MARGIN * extent
                          : is_log                         ? 0.5
                                                           : fmax(0.1 * fabs(range.high), 0.5);
    range = (ws_range_t){range.low - margin, range.high + margin};
    return is_log ? (ws_range_t){pow(10, range.low), pow(10, range.high)} : range;
}

// A log axis goes from one power of ten to another, so that it has labels at both ends.
static ws_range_t to_decades(ws_range_t range) {
    if (range.low <= range.high)
        range = (ws_range_t){pow(10, floor(log10(0.999 * range.low))),
                             pow(10, ceil(log10(range.high) - 1e-9))};
    return range;
}

static ws_range_t limited(ws_range_t range, ws_limits_t limits) {
    return (ws_range_t){limits.has_low ? limits.low : range.low,
                        limits.has_high ? limits.high : range.high};
}

// A limit may lie beside all the points, and a capacity above them.
static void include_limit_lines(const ws_chart_t *chart, ws_range_t wanted_x, ws_frame_t *frame,
                                ws_range_t *values) {
    for (size_t i = 0; i < chart->limit_line_count; i++)
        if (ws_is_within(wanted_x, chart->limit_lines[i].wanted_x))
            include(&frame->x, chart->limit_lines[i].wanted_x, chart->is_log_x);
    const ws_range_t shown_x = limited(frame->x, chart->x_limits);
    for (size_t i = 0; i < chart->limit_line_count; i++) {
        const ws_limit_line_t *line = &chart->limit_lines[i];
        for (size_t j = 0; line->is_of_goodput && j < line->marks.count; j++)
            if (ws_is_within(shown_x, line->marks.items[j].x)) {
                include(&frame->y, line->marks.items[j].y, chart->is_log_y);
                include(values, line->marks.items[j].y, false);
            }
    }
}

ws_frame_t ws_frame_of(const ws_chart_t *chart) {
    ws_frame_t frame = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    ws_range_t values = {INFINITY, -INFINITY};
    const ws_range_t wanted_x = limited((ws_range_t){-INFINITY, INFINITY}, chart->x_limits);
    for (size_t set = 0; set < ws_chart_set_count(chart); set++) {
        const ws_curve_t *curve = ws_chart_set(chart, set);
        if (curve->share_left_of_axis > 0)
            include(&frame.y, curve->share_left_of_axis, chart->is_log_y);
        for (size_t i = 0; i < curve->marks.count; i++) {
            const ws_mark_t *mark = &curve->marks.items[i];
            if (!ws_is_within(wanted_x, mark->x))
                continue;
            include(&frame.x, mark->x, chart->is_log_x);
            include(&frame.y, mark->y, chart->is_log_y);
            include(&frame.y, mark->high, chart->is_log_y);
            // An interval from a few errors reaches far down, and would squeeze all else.
            include(&frame.y, chart->is_log_y ? NAN : mark->low, false);
            include(&values, mark->y, false);
        }
    }
    for (size_t i = 0; i < chart->requirement_count; i++) {
        const ws_required_mark_t *mark = &chart->requirements[i];
        if (!ws_is_within(wanted_x, mark->x))
            continue;
        include(&frame.x, mark->x, chart->is_log_x);
        include(&frame.y, mark->y, chart->is_log_y);
        include(&values, mark->y, false);
    }
    include_limit_lines(chart, wanted_x, &frame, &values);
    // An interval from two replicas can be as wide, so a linear axis reaches beyond the values by
    // at most their own size. If all values are 0, it shows their intervals in full.
    const double reach = fmax(fabs(values.low), fabs(values.high));
    if (!chart->is_log_y && reach > 0 && chart->kind != WS_CHART_OF_CDFS)
        frame.y = (ws_range_t){fmax(frame.y.low, values.low - reach),
                               fmin(frame.y.high, values.high + reach)};
    if (chart->is_log_x && frame.x.high < 100 * frame.x.low)
        frame.x = to_decades(frame.x);
    if (!chart->is_log_y && values.low >= 0 &&
        (frame.y.low < 0.5 * frame.y.high || chart->kind == WS_CHART_OF_CDFS))
        frame.y.low = 0;
    frame.x = chart->category_count > 0 ? (ws_range_t){-0.5, (double)chart->category_count - 0.5}
                                        : widened(frame.x, chart->is_log_x);
    frame.y = widened(chart->is_log_y ? to_decades(frame.y) : frame.y, chart->is_log_y);
    return (ws_frame_t){limited(frame.x, chart->x_limits), limited(frame.y, chart->y_limits)};
}

static bool check_axis(char axis, ws_limits_t limits, ws_range_t range, bool is_log,
                       ws_error_t *error) {
    if (is_log && ((limits.has_low && limits.low <= 0) || (limits.has_high && limits.high <= 0)))
        return ws_fail(error,
                       "--%c-range must lie above 0, since that axis is logarithmic; leave the end "
                       "open, or change --log",
                       axis);
    return range.high - range.low > 1e-9 * fabs(range.high) ||
           ws_fail(error, "--%c-range leaves nothing to draw", axis);
}

bool ws_frame_check(const ws_chart_t *chart, ws_error_t *error) {
    if (chart->category_count > 0 && (chart->x_limits.has_low || chart->x_limits.has_high))
        return ws_fail(error, "--x-range needs numbers on the x axis; choose values with --where");
    const ws_frame_t frame = ws_frame_of(chart);
    return check_axis('x', chart->x_limits, frame.x, chart->is_log_x, error) &&
           check_axis('y', chart->y_limits, frame.y, chart->is_log_y, error);
}

double ws_share_along(ws_range_t range, bool is_log, double value) {
    return is_log ? log(value / range.low) / log(range.high / range.low)
                  : (value - range.low) / (range.high - range.low);
}

double ws_shift_of(const ws_chart_t *chart, size_t curve) {
    const double count = (double)chart->curve_count;
    return chart->category_count ? ((double)curve - (count - 1) / 2) * fmin(0.12, 0.7 / count) : 0;
}

bool ws_is_line_in_frame(const ws_chart_t *chart, ws_frame_t frame, const ws_marks_t *marks) {
    ws_range_t heights = {INFINITY, -INFINITY};
    for (size_t i = 0; i < marks->count; i++)
        if (ws_is_shown(chart, &marks->items[i]))
            include(&heights, marks->items[i].y, false);
    return heights.high > frame.y.low && heights.low < frame.y.high;
}
