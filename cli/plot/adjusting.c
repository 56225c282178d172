#include "cli/plot/adjusting.h"

#include "cli/plot/legend_names.h"
#include "common/csv/lines.h"
#include "common/file_notes.h"
#include "common/memory.h"
#include "common/text.h"
#include "report/plot/frame.h"
#include "report/plot/overlay/overlay.h"
#include "report/plot/zeros.h"
#include "sweep/text_file.h"

#include <stdlib.h>

enum { LOG_X = 1, LOG_Y = 2 }; // the bits of a choice's position

static void set_scales(ws_chart_t *chart, const ws_params_t *options) {
    if (!ws_params_is_set(options, WS_PLOT_LOG))
        return;
    const int64_t axes = ws_params_integer(options, WS_PLOT_LOG);
    chart->is_log_x = axes & LOG_X && chart->category_count == 0;
    chart->is_log_y = axes & LOG_Y;
    if (axes & LOG_X && !chart->is_log_x)
        fprintf(stderr, "warning: --log leaves the x axis as it is, since it has no numbers\n");
}

static bool parse_end(char *text, bool *is_given, double *value) {
    text = ws_text_trim(text);
    *is_given = *text && strcmp(text, "*") != 0;
    return !*is_given || ws_csv_parse_number(text, strlen(text), value);
}

static bool set_limits(ws_limits_t *limits, const ws_params_t *options, ws_plot_option_t option,
                       ws_error_t *error) {
    const char *text = ws_plot_option(options, option);
    if (!text)
        return true;
    char *copy = ws_strdup(text), *high = copy;
    ws_text_make_plain(copy);
    char *low = strsep(&high, ":");
    const bool ok = high && parse_end(low, &limits->has_low, &limits->low) &&
                    parse_end(high, &limits->has_high, &limits->high) &&
                    (!limits->has_low || !limits->has_high || limits->low < limits->high);
    free(copy);
    return ok || ws_fail(error,
                         "--%s cannot be '%.60s'; it takes LOW:HIGH with the lower number first, "
                         "and either may be left out",
                         ws_plot_options[option].name, text);
}

static bool add_overlays(ws_chart_t *chart, const ws_params_t *options, ws_error_t *error) {
    if (!ws_params_is_set(options, WS_PLOT_OVERLAY))
        return true;
    char *lines = ws_strdup(ws_params_text(options, WS_PLOT_OVERLAY));
    bool ok = true;
    for (char *rest = lines; ok && rest;) {
        ws_overlay_request_t request;
        ok = ws_overlay_request_parse(&request, strsep(&rest, "\n"), error);
        ws_file_notes_listen(stderr, request.path);
        ok = ok && ws_chart_add_overlay(chart, &request, error);
        ws_file_notes_listen(NULL, NULL);
        free(request.path);
    }
    free(lines);
    if (chart->curve_count == 1 && !*chart->curves[0].label.text)
        ws_caption_set(&chart->curves[0].label, "simulated");
    return ok;
}

static void set_caption(ws_caption_t *caption, const ws_params_t *options,
                        ws_plot_option_t option) {
    const char *text = ws_plot_option(options, option);
    if (text)
        ws_caption_set(caption, text + strspn(text, " "));
}

static void warn_of_gaps(const ws_chart_t *chart) {
    size_t hidden = 0;
    for (size_t i = chart->kind == WS_CHART_OF_CDFS ? chart->curve_count : 0;
         i < ws_chart_set_count(chart); i++) {
        const ws_marks_t *marks = &ws_chart_set(chart, i)->marks;
        for (size_t j = 0; j < marks->count; j++)
            hidden += !ws_is_shown(chart, &marks->items[j]) &&
                      (i >= chart->curve_count || !ws_is_bound(chart, &marks->items[j]));
    }
    if (hidden > 0)
        fprintf(stderr, "warning: points at 0 or below have no place on a log axis: %zu\n", hidden);
    if (chart->empty_count > 0)
        fprintf(stderr, "warning: curves without values for these axes are left out: %zu\n",
                chart->empty_count);
}

bool ws_adjust_chart(ws_chart_t *chart, const ws_params_t *options, ws_error_t *error) {
    set_scales(chart, options);
    const char *names = ws_plot_option(options, WS_PLOT_LEGEND);
    if (!set_limits(&chart->x_limits, options, WS_PLOT_X_RANGE, error) ||
        !set_limits(&chart->y_limits, options, WS_PLOT_Y_RANGE, error) ||
        !add_overlays(chart, options, error) || (names && !ws_name_curves(chart, names, error)))
        return false;
    set_caption(&chart->title, options, WS_PLOT_TITLE);
    set_caption(&chart->x_label, options, WS_PLOT_X_LABEL);
    set_caption(&chart->y_label, options, WS_PLOT_Y_LABEL);
    ws_chart_set_zeros_aside(chart);
    warn_of_gaps(chart);
    return ws_frame_check(chart, error);
}
