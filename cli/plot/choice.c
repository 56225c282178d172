#include "cli/plot/curves.h"
#include "cli/table.h"
#include "common/memory.h"
#include "common/text.h"
#include "coordinator/conditions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char TIME[] = "time_s";

// What a network is judged by, against the swept axis, and in time.
static const char *const NETWORK_FIGURES[] = {
    "ue_throughput_mbps_mean", "cell_throughput_mbps_mean", "cqi_accuracy", "met_share"};
static const char *const NETWORK_SERIES[] = {"delivered_mbps", "met_share"};
static const char *const FIRST_HISTOGRAMS[] = {"ue_throughput_mbps", "sinr_db", "delay_ms",
                                               "coupling_gain_db"};
static const char *const THROUGHPUTS[] = {"throughput_mbps", "goodput_bps", "goodput"};

bool ws_is_snr(const char *name) {
    return strcmp(name, "ebn0_db") == 0 || strcmp(name, "esn0_db") == 0 ||
           strcmp(name, "snr_db") == 0;
}

static bool has_numbers(const ws_sheet_t *sheet, const char *name, const char *suffix) {
    return ws_sheet_has_numbers(sheet, ws_sheet_find(sheet, name, suffix));
}

static bool is_histogram(const ws_sheet_t *sheet, const char *name) {
    return ws_sheet_find(sheet, name, "_p50") != WS_NO_COLUMN &&
           ws_sheet_find(sheet, name, "_mean") != WS_NO_COLUMN;
}

static bool is_in_series(ws_database_t *database, const ws_sheet_t *sheet, const char *name) {
    sqlite3_int64 asked = 0;
    for (size_t i = 0; ws_results_have_details(database) && i < sheet->row_count; i++) {
        if (sheet->rows[i]->sweep_id == asked)
            continue;
        asked = sheet->rows[i]->sweep_id;
        if (ws_database_integer(
                database,
                "SELECT 1 FROM time_series_columns WHERE sweep_id = %lld AND name = lower(%Q)",
                asked, name))
            return true;
    }
    return false;
}

// How well a column serves as x: an SNR that is swept, any other number that is, or else a choice.
static int merit_as_x(const ws_sheet_t *sheet, size_t column) {
    const char *name = sheet->names[column];
    if (sheet->roles[column] != WS_ROLE_AXIS || strcmp(name, "sweep_id") == 0)
        return 0;
    bool varies = false; // within one series
    const size_t series = ws_sheet_find(sheet, "series", "");
    for (size_t i = 1; i < sheet->row_count; i++)
        varies |= !ws_rows_agree(sheet->rows[i - 1], sheet->rows[i], column) &&
                  (column == series || ws_rows_agree(sheet->rows[i - 1], sheet->rows[i], series));
    if (!varies)
        return ws_is_snr(name) ? 2 : column == series;
    if (strcmp(name, "seed") == 0 || column == series)
        return 3;
    return !ws_sheet_has_numbers(sheet, column) ? 4 : ws_is_snr(name) ? 6 : 5;
}

enum { MERIT_OF_A_SWEPT_NUMBER = 5 };

static size_t best_x(const ws_sheet_t *sheet) {
    size_t best = 0;
    for (size_t i = 1; i < sheet->column_count; i++)
        if (merit_as_x(sheet, i) > merit_as_x(sheet, best))
            best = i;
    return best;
}

typedef struct {
    ws_wish_t *wishes;
    size_t count;
} list_t;

static void suggest(list_t *list, bool is_there, const char *x, const char *y) {
    if (is_there && list->count < WS_MAX_WISHES)
        list->wishes[list->count++] = (ws_wish_t){x, y};
}

static void suggest_for_network(list_t *list, ws_database_t *database, const ws_sheet_t *sheet) {
    const size_t x = best_x(sheet);
    const bool is_swept = merit_as_x(sheet, x) >= MERIT_OF_A_SWEPT_NUMBER;
    for (size_t i = 0; is_swept && i < WS_COUNT_OF(NETWORK_FIGURES); i++)
        suggest(list, has_numbers(sheet, NETWORK_FIGURES[i], ""), "", NETWORK_FIGURES[i]);
    for (size_t i = 0; i < WS_COUNT_OF(FIRST_HISTOGRAMS); i++)
        suggest(list, has_numbers(sheet, FIRST_HISTOGRAMS[i], "_p50"), "", FIRST_HISTOGRAMS[i]);
    for (size_t i = 0; i < WS_COUNT_OF(NETWORK_SERIES); i++)
        suggest(list,
                is_in_series(database, sheet, TIME) && has_numbers(sheet, "prb_use", "") &&
                    (i == 0 || has_numbers(sheet, NETWORK_SERIES[i], "")),
                TIME, NETWORK_SERIES[i]);
}

// Against a distance or an MCS it is the throughput that people ask for. Packets go by their FER.
static void suggest_for_link(list_t *list, const ws_sheet_t *sheet) {
    const char *x = sheet->names[best_x(sheet)], *throughput = NULL;
    for (size_t i = WS_COUNT_OF(THROUGHPUTS); i-- > 0;)
        throughput = has_numbers(sheet, THROUGHPUTS[i], "") ? THROUGHPUTS[i] : throughput;
    const bool is_throughput_first =
        !ws_is_snr(x) && merit_as_x(sheet, best_x(sheet)) >= MERIT_OF_A_SWEPT_NUMBER;
    const bool has_ber = has_numbers(sheet, "ber", "");
    const bool is_fer_first = !has_ber || has_numbers(sheet, "payload_bytes", "");
    suggest(list, throughput && is_throughput_first, "", throughput);
    suggest(list, true, "", is_fer_first ? "fer" : "ber");
    suggest(list, has_ber, "", is_fer_first ? "ber" : "fer");
    suggest(list, throughput && !is_throughput_first, "", throughput);
    const bool has_own_figures =
        *ws_row_text(sheet->rows[0], ws_sheet_find(sheet, "model_hash", ""));
    for (size_t i = 0; has_own_figures && i < sheet->column_count; i++) {
        const char *name = sheet->names[i];
        suggest(list,
                sheet->roles[i] >= WS_ROLE_FIGURE && name != throughput &&
                    ws_sheet_has_numbers(sheet, i) && !ws_is_interval_end(name) &&
                    !ws_text_ends_with(name, "_p5") && !ws_text_ends_with(name, "_p50") &&
                    !ws_text_ends_with(name, "_p95"),
                "", name);
    }
}

void ws_charts_suggest(ws_database_t *database, const ws_sheet_t *sheet,
                       ws_wish_t wishes[WS_MAX_WISHES + 1]) {
    list_t list = {wishes, 0};
    if (strcmp(ws_row_text(sheet->rows[0], ws_sheet_find(sheet, "model", "")), "cell") == 0)
        suggest_for_network(&list, database, sheet);
    if (list.count == 0)
        suggest_for_link(&list, sheet);
    wishes[list.count] = (ws_wish_t){NULL, NULL};
}

static ws_caption_t axis_label(const ws_sheet_t *sheet, const char *name) {
    const bool has_packets =
        has_numbers(sheet, "payload_bytes", "") || has_numbers(sheet, "ues_per_ru", "");
    const char *const LABELS[][2] = {
        {"ebn0_db", "Eb/N0 (dB)"},
        {"esn0_db", "Es/N0 (dB)"},
        {"snr_db", "SNR (dB)"},
        {"ber", "bit error rate"},
        {"ser", "symbol error rate"},
        {"fer", has_packets ? "packet error rate" : "frame error rate"},
        {"goodput", "goodput (bits a symbol)"},
        {TIME, "time (s)"}};
    ws_caption_t label;
    snprintf(label.text, sizeof label.text, "%s", name);
    for (size_t i = 0; i < WS_COUNT_OF(LABELS); i++)
        if (strcasecmp(name, LABELS[i][0]) == 0)
            snprintf(label.text, sizeof label.text, "%s", LABELS[i][1]);
    return label;
}

static bool refuse(const ws_sheet_t *sheet, const char *name, ws_error_t *error) {
    return ws_fail_on_column(name, (const char *const *)sheet->names, sheet->column_count, error);
}

static bool add_quantity(ws_drawing_t *drawing, const char *x_name, const char *name,
                         ws_error_t *error) {
    const ws_sheet_t *sheet = drawing->sheet;
    ws_chart_t *chart = drawing->chart;
    if (chart->kind == WS_CHART_OF_SERIES) {
        if (!is_in_series(drawing->database, sheet, name))
            return ws_fail(error,
                           "the time series has no column '%.60s'; 'wavesweep models NAME' "
                           "lists them",
                           name);
        ws_add_series(drawing, x_name, name);
        return true;
    }
    if (chart->kind == WS_CHART_OF_CDFS) {
        if (!is_histogram(sheet, name) || !ws_results_have_details(drawing->database))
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
        return ws_sheet_find(sheet, x, "") == WS_NO_COLUMN && is_in_series(database, sheet, x)
                   ? WS_CHART_OF_SERIES
                   : WS_CHART_OF_POINTS;
    if (is_histogram(sheet, first_y))
        return WS_CHART_OF_CDFS;
    return ws_sheet_find(sheet, first_y, "") == WS_NO_COLUMN &&
                   is_in_series(database, sheet, TIME) && is_in_series(database, sheet, first_y)
               ? WS_CHART_OF_SERIES
               : WS_CHART_OF_POINTS;
}

static const char *default_y(ws_database_t *database, const ws_sheet_t *sheet, const char *x) {
    ws_wish_t wishes[WS_MAX_WISHES + 1];
    ws_charts_suggest(database, sheet, wishes);
    const ws_wish_t *wish = wishes;
    while (strcasecmp(x, TIME) == 0 && wish->y && strcmp(wish->x, TIME) != 0)
        wish++;
    return wish->y ? wish->y : NETWORK_SERIES[0];
}

// Against a result, such as the load, a curve still runs along the swept axis.
static size_t along(const ws_sheet_t *sheet, size_t x) {
    return x == WS_NO_COLUMN || sheet->roles[x] == WS_ROLE_AXIS ? x : best_x(sheet);
}

bool ws_chart_make(ws_chart_t *chart, ws_database_t *database, const ws_sheet_t *sheet,
                   ws_wish_t wish, ws_error_t *error) {
    const char *ys = *wish.y ? wish.y : default_y(database, sheet, wish.x);
    char *list = ws_strdup(ys), *rest = NULL;
    const char *name = strtok_r(list, ", ", &rest);
    const ws_chart_kind_t kind = kind_of(database, sheet, wish.x, name ? name : "");
    const char *x_name = *wish.x                      ? wish.x
                         : kind == WS_CHART_OF_SERIES ? TIME
                                                      : sheet->names[best_x(sheet)];
    const size_t x = kind == WS_CHART_OF_POINTS ? ws_sheet_find(sheet, x_name, "") : WS_NO_COLUMN;
    const bool is_cdf = kind == WS_CHART_OF_CDFS, is_list = strpbrk(ys, ", ");
    *chart = (ws_chart_t){.kind = kind,
                          .title = ws_common_caption(sheet, x),
                          .x_label = axis_label(sheet, is_cdf ? ys : x_name),
                          .y_label = axis_label(sheet, is_cdf ? "cumulative share" : ys),
                          .is_log_y = kind == WS_CHART_OF_POINTS,
                          .is_against_snr = x != WS_NO_COLUMN && ws_is_snr(sheet->names[x])};
    ws_groups_t groups = {0};
    bool ok = (kind != WS_CHART_OF_POINTS || x != WS_NO_COLUMN || refuse(sheet, x_name, error)) &&
              ws_groups_find(&groups, sheet, along(sheet, x), error);
    for (; ok && name; name = strtok_r(NULL, ", ", &rest))
        ok = add_quantity(&(ws_drawing_t){chart, database, sheet, &groups, is_list ? name : NULL},
                          x_name, name, error);
    ws_groups_clear(&groups);
    free(list);
    return ok && (chart->curve_count <= WS_MAX_CURVES ||
                  ws_fail(error, "there are more than %d curves; choose some with --where",
                          WS_MAX_CURVES));
}
