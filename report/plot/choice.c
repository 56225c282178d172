#include "report/plot/choice.h"

#include "common/memory.h"
#include "common/text.h"
#include "report/table.h"

#include <string.h>
#include <strings.h>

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

bool ws_is_curve_axis(const ws_sheet_t *sheet, size_t column) {
    return ws_sheet_has_numbers(sheet, column) &&
           (sheet->is_own_curve_axis[column] || ws_is_snr(sheet->names[column]));
}

static bool has_numbers(const ws_sheet_t *sheet, const char *name, const char *suffix) {
    return ws_sheet_has_numbers(sheet, ws_sheet_find(sheet, name, suffix));
}

bool ws_is_histogram(const ws_sheet_t *sheet, const char *name) {
    return ws_sheet_find(sheet, name, "_p50") != WS_NO_COLUMN &&
           ws_sheet_find(sheet, name, "_mean") != WS_NO_COLUMN;
}

bool ws_is_in_series(ws_database_t *database, const ws_sheet_t *sheet, const char *name) {
    sqlite3_int64 asked = 0;
    if (!ws_results_have_details(database))
        return false;
    for (size_t i = 0; i < sheet->row_count; i++) {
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

// How well a column serves as x: the curves' axis or an SNR if it is swept, any other number that
// is, or else a choice.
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
        return ws_is_curve_axis(sheet, column) ? 2 : column == series;
    if (strcmp(name, "seed") == 0 || column == series)
        return 3;
    if (sheet->is_own_curve_axis[column])
        return 7;
    return !ws_sheet_has_numbers(sheet, column) ? 4 : ws_is_snr(name) ? 6 : 5;
}

enum { MERIT_OF_A_SWEPT_NUMBER = 5 };

size_t ws_best_x(const ws_sheet_t *sheet) {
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
    const size_t x = ws_best_x(sheet);
    const bool is_swept = merit_as_x(sheet, x) >= MERIT_OF_A_SWEPT_NUMBER;
    for (size_t i = 0; is_swept && i < WS_COUNT_OF(NETWORK_FIGURES); i++)
        suggest(list, has_numbers(sheet, NETWORK_FIGURES[i], ""), "", NETWORK_FIGURES[i]);
    for (size_t i = 0; i < WS_COUNT_OF(FIRST_HISTOGRAMS); i++)
        suggest(list, has_numbers(sheet, FIRST_HISTOGRAMS[i], "_p50"), "", FIRST_HISTOGRAMS[i]);
    for (size_t i = 0; i < WS_COUNT_OF(NETWORK_SERIES); i++)
        suggest(list,
                ws_is_in_series(database, sheet, WS_TIME) && has_numbers(sheet, "prb_use", "") &&
                    (i == 0 || has_numbers(sheet, NETWORK_SERIES[i], "")),
                WS_TIME, NETWORK_SERIES[i]);
}

// Against a distance or an MCS it is the throughput that people ask for. Packets go by their FER.
static void suggest_for_link(list_t *list, const ws_sheet_t *sheet) {
    const char *x = sheet->names[ws_best_x(sheet)], *throughput = NULL;
    for (size_t i = WS_COUNT_OF(THROUGHPUTS); i-- > 0;)
        throughput = has_numbers(sheet, THROUGHPUTS[i], "") ? THROUGHPUTS[i] : throughput;
    const bool is_throughput_first =
        !ws_is_snr(x) && merit_as_x(sheet, ws_best_x(sheet)) >= MERIT_OF_A_SWEPT_NUMBER;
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

const char *ws_best_y(ws_database_t *database, const ws_sheet_t *sheet, const char *x) {
    ws_wish_t wishes[WS_MAX_WISHES + 1];
    ws_charts_suggest(database, sheet, wishes);
    const ws_wish_t *wish = wishes;
    while (strcasecmp(x, WS_TIME) == 0 && wish->y && strcmp(wish->x, WS_TIME) != 0)
        wish++;
    return wish->y ? wish->y : NETWORK_SERIES[0];
}
