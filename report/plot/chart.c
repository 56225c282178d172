#include "common/memory.h"
#include "coordinator/store/conditions.h"
#include "report/plot/choice.h"
#include "report/plot/curves.h"
#include "report/plot/models.h"
#include "report/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// A model's own label comes first. The table has the names that mean the same in every model.
ws_caption_t ws_axis_label(const ws_sheet_t *sheet, const char *name) {
    const char *const LABELS[][2] = {
        {"ebn0_db", "Eb/N0 (dB)"},
        {"esn0_db", "Es/N0 (dB)"},
        {"snr_db", "SNR (dB)"},
        {"crossover", "crossover probability"},
        {"erasure", "erasure probability"},
        {"backoff_db", "input back-off (dB)"},
        {"output_backoff_db", "output back-off (dB)"},
        {"ber", "bit error rate"},
        {"ser", "symbol error rate"},
        {"fer", ws_sheet_has_packets(sheet)            ? "packet error rate"
                : ws_sheet_has_transport_blocks(sheet) ? "block error rate (BLER)"
                                                       : "frame error rate"},
        {"first_fer",
         ws_sheet_has_transport_block_model(sheet) ? "BLER of the first transmission" : NULL},
        {"goodput",
         ws_sheet_has_harq(sheet) ? "throughput (bits per symbol)" : "goodput (bits per symbol)"},
        {"throughput_mbps", "throughput (Mb/s)"},
        {WS_TIME, "time (s)"}};
    const char *text = ws_sheet_label(sheet, name);
    for (size_t i = 0; !text && i < WS_COUNT_OF(LABELS); i++)
        if (strcasecmp(name, LABELS[i][0]) == 0)
            text = LABELS[i][1];
    return ws_caption_of(text ? text : name);
}

static bool refuse(const ws_sheet_t *sheet, const char *name, ws_error_t *error) {
    if (strcasecmp(name, WS_TIME) == 0)
        return ws_fail(error, "there is no column '%s', since these points have no time series",
                       WS_TIME);
    return ws_fail_on_column(name, (const char *const *)sheet->names, sheet->column_count, error);
}

static bool add_quantity(ws_drawing_t *drawing, const char *x_name, const char *name,
                         ws_error_t *error) {
    const ws_sheet_t *sheet = drawing->sheet;
    ws_chart_t *chart = drawing->chart;
    if (chart->kind == WS_CHART_OF_SERIES) {
        if (!ws_is_in_series(drawing->database, sheet, name))
            return ws_fail(error,
                           "the time series has no column '%.60s'; 'wavesweep models NAME' "
                           "lists them",
                           name);
        ws_add_series(drawing, x_name, name);
        return true;
    }
    if (chart->kind == WS_CHART_OF_CDFS) {
        if (!ws_is_histogram(sheet, name) || !ws_results_have_details(drawing->database))
            return ws_fail(error, "'%.60s' is no histogram", name);
        ws_add_cdfs(drawing, name);
        return true;
    }
    size_t y = ws_sheet_find(sheet, name, "");
    y = y == WS_NO_COLUMN ? ws_sheet_find(sheet, name, "_mean") : y;
    if (y == WS_NO_COLUMN)
        return refuse(sheet, name, error);
    chart->is_log_y &= ws_is_error_rate(sheet->names[y]);
    return ws_add_points(drawing, ws_sheet_find(sheet, x_name, ""), y, error);
}

// A histogram's name alone stands for its CDF; against a column, for its mean.
static ws_chart_kind_t kind_of(ws_database_t *database, const ws_sheet_t *sheet, const char *x,
                               const char *first_y) {
    if (*x)
        return ws_sheet_find(sheet, x, "") == WS_NO_COLUMN && ws_is_in_series(database, sheet, x)
                   ? WS_CHART_OF_SERIES
                   : WS_CHART_OF_POINTS;
    if (ws_is_histogram(sheet, first_y))
        return WS_CHART_OF_CDFS;
    return ws_sheet_find(sheet, first_y, "") == WS_NO_COLUMN &&
                   ws_is_in_series(database, sheet, WS_TIME) &&
                   ws_is_in_series(database, sheet, first_y)
               ? WS_CHART_OF_SERIES
               : WS_CHART_OF_POINTS;
}

// Returns the column in which the points of one curve differ. If x is a result, such as the load,
// that is still the swept axis.
static size_t along(const ws_sheet_t *sheet, size_t x) {
    return x == WS_NO_COLUMN || sheet->roles[x] == WS_ROLE_AXIS ? x : ws_best_x(sheet);
}

// A channel's probability gets a log axis once it covers well over a decade, unless it is ever 0.
static bool suits_log_axis(const ws_sheet_t *sheet, size_t x) {
    const double least_ratio = 25;
    if (!ws_sheet_is_probability(sheet, x))
        return false;
    double low = INFINITY, high = 0;
    for (size_t i = 0; i < sheet->row_count; i++) {
        low = fmin(low, ws_row_number(sheet->rows[i], x));
        high = fmax(high, ws_row_number(sheet->rows[i], x));
    }
    return low > 0 && high > least_ratio * low;
}

bool ws_chart_make(ws_chart_t *chart, ws_database_t *database, const ws_sheet_t *sheet,
                   ws_wish_t wish, ws_purpose_t purpose, ws_error_t *error) {
    const size_t most_curves = purpose == WS_FOR_TABLE ? WS_MAX_TABLED_CURVES : WS_MAX_CURVES;
    const char *ys = *wish.y ? wish.y : ws_best_y(database, sheet, wish.x);
    char *list = ws_strdup(ys), *rest = NULL;
    const char *name = strtok_r(list, ", ", &rest);
    const ws_chart_kind_t kind = kind_of(database, sheet, wish.x, name ? name : "");
    const char *x_name = *wish.x                      ? wish.x
                         : kind == WS_CHART_OF_SERIES ? WS_TIME
                                                      : sheet->names[ws_best_x(sheet)];
    const size_t x = kind == WS_CHART_OF_POINTS ? ws_sheet_find(sheet, x_name, "") : WS_NO_COLUMN;
    const bool is_cdf = kind == WS_CHART_OF_CDFS, is_list = strpbrk(ys, ", ");
    *chart = (ws_chart_t){.kind = kind,
                          .title = ws_common_caption(sheet, x),
                          .x_label = ws_axis_label(sheet, is_cdf ? ys : x_name),
                          .y_label = ws_axis_label(sheet, is_cdf ? "cumulative share" : ys),
                          .is_x_probability = ws_sheet_is_probability(sheet, x),
                          .x_name = ws_caption_of(is_cdf ? ys : x_name),
                          .y_name = ws_caption_of(is_cdf ? WS_CDF : ys),
                          .is_log_x = suits_log_axis(sheet, x),
                          .is_log_y = kind == WS_CHART_OF_POINTS,
                          .is_against_curve_axis = ws_is_curve_axis(sheet, x)};
    ws_groups_t groups = {0};
    bool ok = (kind != WS_CHART_OF_POINTS || x != WS_NO_COLUMN || refuse(sheet, x_name, error)) &&
              ws_groups_find(&groups, sheet, along(sheet, x), most_curves, error);
    if (ok && !*ys)
        ok = ws_fail(error, "choose a column of the time series with --y; 'wavesweep models NAME' "
                            "lists them");
    for (; ok && name; name = strtok_r(NULL, ", ", &rest))
        ok = add_quantity(&(ws_drawing_t){chart, database, sheet, &groups, is_list ? name : NULL,
                                          purpose == WS_FOR_PICTURE},
                          x_name, name, error);
    ws_groups_clear(&groups);
    free(list);
    return ok && (chart->curve_count <= most_curves ||
                  ws_fail(error, "there are more than %zu curves; choose some with --where",
                          most_curves));
}
