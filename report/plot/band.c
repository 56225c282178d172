#include "report/plot/band.h"

#include <math.h>

// Keeps a corner inside the border after it is rounded for the script.
static const double INSET = 1e-6;

// A log axis has no place for an interval that ends at 0, so that one ends at the border.
static ws_mark_t as_shares(const ws_chart_t *chart, ws_frame_t frame, const ws_mark_t *mark) {
    const double low =
        chart->is_log_y && mark->low <= 0 ? fmin(frame.y.low, mark->y) : fmin(mark->low, mark->y);
    return (ws_mark_t){.x = ws_share_along(frame.x, chart->is_log_x, mark->x),
                       .low = ws_share_along(frame.y, chart->is_log_y, low),
                       .high = ws_share_along(frame.y, chart->is_log_y, fmax(mark->high, mark->y))};
}

static double value_at(ws_range_t range, bool is_log, double share) {
    share = fmin(fmax(share, INSET), 1 - INSET);
    return is_log ? range.low * pow(range.high / range.low, share)
                  : range.low + share * (range.high - range.low);
}

// Returns the first place after `done`, from 0 to 1 along the way, at which the band meets a
// border.
static double next_corner(const ws_mark_t *from, const ws_mark_t *to, double done) {
    const double starts[] = {from->x, from->low, from->high}, ends[] = {to->x, to->low, to->high};
    double next = 1;
    for (int i = 0; i < 3; i++)
        for (int border = 0; border <= 1 && ends[i] != starts[i]; border++) {
            const double way = (border - starts[i]) / (ends[i] - starts[i]);
            next = way > done && way < next ? way : next;
        }
    return next;
}

ws_marks_t ws_band_in_frame(const ws_chart_t *chart, ws_frame_t frame, const ws_marks_t *marks) {
    ws_marks_t band = {0};
    ws_mark_t from = {.x = NAN};
    for (size_t i = 0; i < marks->count; i++) {
        if (!ws_is_shown(chart, &marks->items[i]))
            continue;
        const ws_mark_t to = as_shares(chart, frame, &marks->items[i]);
        from = isnan(from.x) ? to : from;
        double way = 0;
        do {
            way = next_corner(&from, &to, way);
            const double x = from.x + way * (to.x - from.x);
            if (x >= -INSET && x <= 1 + INSET)
                ws_marks_add(
                    &band, (ws_mark_t){.x = value_at(frame.x, chart->is_log_x, x),
                                       .low = value_at(frame.y, chart->is_log_y,
                                                       from.low + way * (to.low - from.low)),
                                       .high = value_at(frame.y, chart->is_log_y,
                                                        from.high + way * (to.high - from.high))});
        } while (way < 1);
        from = to;
    }
    return band;
}
