#include "report/plot/zeros.h"

#include <string.h>

static void tell_in_label(ws_curve_t *curve, double low, double high) {
    const bool has_name = *ws_caption_text(&curve->label);
    // No share below the whole may be rounded up to it.
    const double percent = 100 * curve->share_left_of_axis;
    ws_caption_append(&curve->label, "%s%.*g %% from %.3g to %.3g%s", has_name ? " (" : "",
                      percent > 99.9 ? 6 : 3, percent, low, high, has_name ? ")" : "");
}

static void set_aside(ws_curve_t *curve) {
    ws_mark_t *marks = curve->marks.items;
    const size_t count = curve->marks.count;
    size_t end = 0; // the upper edge of the last bin that starts at 0 or below
    for (size_t i = 1; i < count && marks[i - 1].x <= 0; i++)
        end = marks[i].y > marks[i - 1].y ? i : end;
    if (end == 0)
        return;
    curve->share_left_of_axis = marks[end].y;
    tell_in_label(curve, marks[0].x, marks[end].x);
    const bool starts_next_bin = end + 1 < count && marks[end + 1].y > marks[end].y;
    const size_t dropped = starts_next_bin ? end : end + 1;
    curve->marks.count -= dropped;
    memmove(marks, marks + dropped, curve->marks.count * sizeof *marks);
}

void ws_chart_set_zeros_aside(ws_chart_t *chart) {
    if (chart->kind != WS_CHART_OF_CDFS || !chart->is_log_x)
        return;
    for (size_t i = 0; i < chart->curve_count; i++)
        set_aside(&chart->curves[i]);
}
