#include "report/plot/choice.h"

#include "common/memory.h"
#include "common/text.h"
#include "coordinator/store/questions.h"
#include "report/plot/models.h"
#include "report/table.h"

#include <string.h>
#include <strings.h>

// The names under which any model can offer its throughput, in the order of preference.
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

// How well a column serves as the x axis, from worst to best.
typedef enum {
    NO_AXIS,
    FIXED_SERIES,
    FIXED_CURVE_AXIS,
    SWEPT_SEED_OR_SERIES,
    SWEPT_CHOICE,
    SWEPT_NUMBER,
    SWEPT_SNR,
    SWEPT_CURVE_AXIS,
} merit_t;

static merit_t merit_as_x(const ws_sheet_t *sheet, size_t column) {
    const char *name = sheet->names[column];
    if (sheet->roles[column] != WS_ROLE_AXIS || strcmp(name, "sweep_id") == 0)
        return NO_AXIS;
    bool varies = false; // within one series
    const size_t series = ws_sheet_find(sheet, "series", "");
    for (size_t i = 1; i < sheet->row_count; i++)
        varies |= !ws_rows_agree(sheet->rows[i - 1], sheet->rows[i], column) &&
                  (column == series || ws_rows_agree(sheet->rows[i - 1], sheet->rows[i], series));
    if (!varies)
        return ws_is_curve_axis(sheet, column) ? FIXED_CURVE_AXIS
               : column == series              ? FIXED_SERIES
                                               : NO_AXIS;
    if (strcmp(name, "seed") == 0 || column == series)
        return SWEPT_SEED_OR_SERIES;
    if (sheet->is_own_curve_axis[column])
        return SWEPT_CURVE_AXIS;
    return !ws_sheet_has_numbers(sheet, column) ? SWEPT_CHOICE
           : ws_is_snr(name)                    ? SWEPT_SNR
                                                : SWEPT_NUMBER;
}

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

static bool has_series_values(ws_database_t *database, const ws_sheet_t *sheet, const char *name) {
    if (!ws_is_in_series(database, sheet, WS_TIME) || !ws_is_in_series(database, sheet, name))
        return false;
    for (size_t i = 0; i < sheet->row_count; i++)
        if (ws_database_integer(database,
                                "SELECT 1 FROM time_series AS t WHERE sweep_id = %lld AND position"
                                " = %lld AND t.\"%w\" NOTNULL LIMIT 1",
                                sheet->rows[i]->sweep_id, sheet->rows[i]->position, name))
            return true;
    return false;
}

static void suggest_model_plots(list_t *list, ws_database_t *database, const ws_sheet_t *sheet,
                                const ws_model_t *model) {
    // A model that ends on a figure is run for its figures, whatever is swept.
    const bool is_swept = model->stop_figure || merit_as_x(sheet, ws_best_x(sheet)) >= SWEPT_NUMBER;
    for (size_t i = 0; i < model->plot_count; i++) {
        const char *column = model->plots[i].column;
        switch (model->plots[i].kind) {
        case WS_PLOT_FIGURE:
            suggest(list, is_swept && has_numbers(sheet, column, ""), "", column);
            break;
        case WS_PLOT_HISTOGRAM:
            suggest(list, has_numbers(sheet, column, "_p50"), "", column);
            break;
        case WS_PLOT_SERIES:
            suggest(list, has_series_values(database, sheet, column), WS_TIME, column);
            break;
        }
    }
}

// For a model without default plots. Against an SNR people ask for the error rates first, and
// against another number, such as a distance or an MCS, for the throughput. With HARQ few frames
// are lost in the end, so there the throughput tells more against an SNR too.
static void suggest_by_names(list_t *list, const ws_sheet_t *sheet) {
    const char *x = sheet->names[ws_best_x(sheet)], *throughput = NULL;
    for (size_t i = WS_COUNT_OF(THROUGHPUTS); i-- > 0;)
        throughput = has_numbers(sheet, THROUGHPUTS[i], "") ? THROUGHPUTS[i] : throughput;
    const bool is_throughput_first =
        ws_sheet_has_harq(sheet) ||
        (!ws_is_snr(x) && !ws_sheet_is_probability(sheet, ws_best_x(sheet)) &&
         merit_as_x(sheet, ws_best_x(sheet)) >= SWEPT_NUMBER);
    const bool has_ber = has_numbers(sheet, "ber", "");
    const bool is_fer_first =
        !has_ber || ws_sheet_has_packets(sheet) || ws_sheet_has_transport_blocks(sheet);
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

// The figure that the sweep has asked about goes first, if there is an axis to draw it against. To
// end on the model's own stop figure is no such question.
static void put_asked_first(list_t *list, ws_database_t *database, const ws_sheet_t *sheet) {
    const ws_row_t *row = sheet->rows[0];
    const ws_stored_question_t question = ws_question_read(database, row->sweep_id, row->position);
    if (row->model && row->model->stop_figure && question.target_count == 0 &&
        strcmp(question.figure, row->model->stop_figure) == 0)
        return;
    const size_t column = ws_sheet_find(sheet, question.figure, "");
    if (!ws_sheet_has_numbers(sheet, column) || merit_as_x(sheet, ws_best_x(sheet)) < SWEPT_NUMBER)
        return;
    size_t at = 0;
    while (at < list->count && strcmp(list->wishes[at].y, sheet->names[column]) != 0)
        at++;
    suggest(list, at == list->count, "", sheet->names[column]);
    for (at = WS_MIN(at, list->count - 1); at > 0; at--)
        list->wishes[at] = list->wishes[at - 1];
    list->wishes[0] = (ws_wish_t){"", sheet->names[column]};
}

void ws_charts_suggest(ws_database_t *database, const ws_sheet_t *sheet,
                       ws_wish_t wishes[WS_MAX_WISHES + 1]) {
    list_t list = {wishes, 0};
    if (sheet->rows[0]->model)
        suggest_model_plots(&list, database, sheet, sheet->rows[0]->model);
    if (list.count == 0)
        suggest_by_names(&list, sheet);
    put_asked_first(&list, database, sheet);
    wishes[list.count] = (ws_wish_t){NULL, NULL};
}

static const char *any_series_plot(ws_database_t *database, const ws_sheet_t *sheet) {
    for (size_t i = 0; i < sheet->model_count; i++)
        for (size_t j = 0; j < sheet->models[i]->plot_count; j++) {
            const ws_plot_t *plot = &sheet->models[i]->plots[j];
            if (plot->kind == WS_PLOT_SERIES && ws_is_in_series(database, sheet, plot->column))
                return plot->column;
        }
    return "";
}

const char *ws_best_y(ws_database_t *database, const ws_sheet_t *sheet, const char *x) {
    ws_wish_t wishes[WS_MAX_WISHES + 1];
    ws_charts_suggest(database, sheet, wishes);
    const ws_wish_t *wish = wishes;
    while (strcasecmp(x, WS_TIME) == 0 && wish->y && strcmp(wish->x, WS_TIME) != 0)
        wish++;
    return wish->y ? wish->y : any_series_plot(database, sheet);
}
