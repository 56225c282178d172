#include "report/thresholds/thresholds.h"

#include "common/memory.h"
#include "coordinator/store/conditions.h"
#include "report/derived_sheet.h"
#include "report/plot/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const ws_wanted_targets_t USUAL_FERS = {"fer", {0.1, 0.01, 0.001}, 3};
static const ws_wanted_targets_t USUAL_BERS = {"ber", {1e-3, 1e-4, 1e-5}, 3};

typedef struct {
    ws_sheet_t *table;
    const ws_sheet_t *results;
    size_t first; // the column `target_of`
} maker_t;

bool ws_sheet_require_figure(const ws_sheet_t *sheet, const char *name, size_t *column,
                             ws_error_t *error) {
    *column = ws_sheet_find(sheet, name, "");
    if (*column == WS_NO_COLUMN && (strcasecmp(name, "bler") == 0 || strcasecmp(name, "per") == 0))
        *column = ws_sheet_find(sheet, "fer", "");
    if (*column == WS_NO_COLUMN)
        return ws_fail_on_column(name, (const char *const *)sheet->names, sheet->column_count,
                                 error);
    return sheet->roles[*column] >= WS_ROLE_RESULT ||
           ws_fail(error, "%s is a key, and no figure such as fer", sheet->names[*column]);
}

bool ws_selection_has_targets(ws_database_t *database, const ws_selection_t *selection) {
    bool has = false;
    for (size_t i = 0; ws_database_format(database) >= WS_FORMAT_WITH_QUESTIONS &&
                       i < WS_MAX(selection->sweep_count, 1);
         i++)
        has |= ws_database_integer(
                   database, "SELECT 1 FROM outcomes WHERE sweep_id = %lld AND _targets NOTNULL",
                   selection->sweep_count ? selection->sweep_ids[i]
                                          : ws_results_latest_sweep(database)) != 0;
    return has;
}

ws_wanted_targets_t ws_targets_of(const ws_sheet_curve_t *curve,
                                  const ws_wanted_targets_t *wanted) {
    const ws_stored_question_t *question = &curve->question;
    ws_wanted_targets_t targets = *wanted;
    if (!targets.figure || !*targets.figure)
        targets.figure = question->target_count > 0 ? question->figure : "fer";
    if (targets.count == 0 && strcasecmp(targets.figure, question->figure) == 0) {
        targets.count = question->target_count;
        memcpy(targets.values, question->targets, sizeof targets.values);
    }
    return targets;
}

static bool was_searched(const ws_stored_question_t *question, const char *figure, double target) {
    for (size_t i = 0; i < question->target_count; i++)
        if (question->targets[i] == target && strcmp(question->figure, figure) == 0)
            return !isnan(question->tolerance);
    return false;
}

static bool lies_on_one_side(const ws_samples_t *samples, const ws_crossing_t *crossing) {
    return samples->count > 0 && (crossing->x.low == samples->samples[samples->count - 1].x ||
                                  crossing->x.high == samples->samples[0].x);
}

static const char *status_of(const maker_t *maker, const ws_sheet_curve_t *curve,
                             const ws_samples_t *samples, const ws_crossing_t *crossing,
                             bool is_searched) {
    static const char *const UNFINISHED[] = {WS_SUSPECT, "failed", "incomplete"};
    for (size_t i = 0; i < WS_COUNT_OF(UNFINISHED); i++)
        if (ws_curve_has_reason(maker->results, curve, UNFINISHED[i]))
            return UNFINISHED[i];
    const double error = crossing->error;
    if (!isnan(crossing->x.value))
        return isnan(error) || (is_searched && error > curve->question.tolerance) ? "imprecise"
                                                                                  : "found";
    if (!isnan(crossing->x.low + crossing->x.high))
        return "between";
    if (lies_on_one_side(samples, crossing))
        return is_searched ? "out_of_reach" : "beyond_points";
    return samples->count > 0 ? "too_few_frames" : "no_value";
}

static void add_rows(const maker_t *maker, const ws_sheet_curve_t *curve,
                     const ws_wanted_targets_t *targets) {
    const ws_sheet_t *results = maker->results;
    size_t figure = WS_NO_COLUMN;
    ws_error_t ignored;
    if (!ws_sheet_require_figure(results, targets->figure, &figure, &ignored))
        return;
    const size_t frames_column = ws_sheet_find(results, "frames", "");
    double frames = 0;
    for (size_t i = 0; i < curve->count; i++)
        frames += fmax(ws_row_number(curve->rows[i], frames_column), 0);
    ws_trace_t trace = ws_trace_of(results, curve, figure);
    for (size_t i = 0; i < targets->count; i++) {
        const ws_crossing_t crossing = ws_crossing_of(&trace.samples, targets->values[i]);
        const bool is_searched =
            was_searched(&curve->question, results->names[figure], targets->values[i]);
        ws_row_t *row = ws_sheet_add_row(maker->table, maker->first, results, curve->rows[0]);
        const size_t first = maker->first;
        ws_row_print(row, first + WS_TARGET_OF, "%s", results->names[figure]);
        row->entries[first + WS_TARGET].number = targets->values[i];
        // A curve that is flat gives no side on which the crossing would lie.
        if (crossing.has_direction || !isnan(crossing.x.value))
            ws_row_set_interval(row, first + WS_THRESHOLD, crossing.x);
        ws_row_print(row, first + WS_THRESHOLD_AXIS, "%s", results->names[curve->axis]);
        ws_row_print(row, first + WS_THRESHOLD_STATUS, "%s",
                     status_of(maker, curve, &trace.samples, &crossing, is_searched));
        row->entries[first + WS_THRESHOLD_FRAMES].number = frames;
    }
    ws_trace_clear(&trace);
}

static bool has_values(const ws_sheet_t *results, const ws_sheet_curve_t *curve, const char *name) {
    const size_t column = ws_sheet_find(results, name, "");
    for (size_t i = 0; i < curve->count; i++)
        if (!isnan(ws_row_number(curve->rows[i], column)))
            return true;
    return false;
}

static void add_curve(const maker_t *maker, const ws_sheet_curve_t *curve,
                      const ws_wanted_targets_t *wanted, ws_threshold_use_t use) {
    const ws_wanted_targets_t targets = ws_targets_of(curve, wanted);
    const bool is_named = wanted->figure && *wanted->figure;
    if (targets.count > 0 || use == WS_THRESHOLDS_ASKED) {
        add_rows(maker, curve, &targets);
        return;
    }
    const bool wants_ber = strcasecmp(targets.figure, "ber") == 0;
    if (!wants_ber)
        add_rows(maker, curve, &USUAL_FERS);
    if (wants_ber ||
        (!is_named && use == WS_THRESHOLDS_TO_EXPORT && has_values(maker->results, curve, "ber")))
        add_rows(maker, curve, &USUAL_BERS);
}

static void add_columns(maker_t *maker, const ws_sheet_curve_t *curves, size_t count,
                        ws_threshold_use_t use) {
    static const char *const NAMES[WS_THRESHOLD_COLUMNS] = {
        "target_of",      "target", "threshold", "threshold_low",
        "threshold_high", "axis",   "status",    "frames"};
    const ws_sheet_t *results = maker->results;
    for (size_t column = 0; column < results->column_count; column++) {
        bool is_kept =
            results->roles[column] == WS_ROLE_AXIS ||
            (results->roles[column] == WS_ROLE_PARAMETER && use == WS_THRESHOLDS_TO_PLOT);
        for (size_t i = 0; is_kept && i < count; i++)
            is_kept = !ws_runs_along(results, column, curves[i].axis);
        if (is_kept)
            ws_sheet_copy_column(maker->table, results, column);
    }
    maker->first = maker->table->column_count;
    for (size_t i = 0; i < WS_THRESHOLD_COLUMNS; i++)
        ws_sheet_add_column(maker->table, NAMES[i], i <= WS_TARGET ? WS_ROLE_AXIS : WS_ROLE_RESULT);
}

// Only the FER and the BER have usual targets.
static bool check_wanted(const ws_sheet_t *results, const ws_sheet_curve_t *curves, size_t count,
                         const ws_wanted_targets_t *wanted, ws_error_t *error) {
    for (size_t i = 0, column = 0; i < count; i++) {
        const ws_wanted_targets_t targets = ws_targets_of(&curves[i], wanted);
        if (!ws_sheet_require_figure(results, targets.figure, &column, error))
            return false;
        const char *name = results->names[column];
        if (targets.count == 0 && strcmp(name, "fer") != 0 && strcmp(name, "ber") != 0)
            return ws_fail(error, "give the values of %s with --target", name);
        for (size_t j = 0; ws_is_error_rate(name) && j < targets.count; j++)
            if (!(targets.values[j] > 0 && targets.values[j] < 1))
                return ws_fail(error, "a %s cannot cross %g; write 10 %% as 0.1", name,
                               targets.values[j]);
    }
    return true;
}

bool ws_thresholds_make(ws_sheet_t *table, const ws_sheet_t *results, ws_database_t *database,
                        const ws_wanted_targets_t *wanted, ws_threshold_use_t use,
                        ws_error_t *error) {
    *table = (ws_sheet_t){0};
    size_t count = 0;
    ws_sheet_curve_t *curves = ws_sheet_curves_new(results, database, WS_NO_COLUMN, &count);
    maker_t maker = {table, results, 0};
    const bool ok = check_wanted(results, curves, count, wanted, error);
    add_columns(&maker, curves, count, use);
    for (size_t i = 0; ok && i < count; i++)
        if (curves[i].axis != WS_NO_COLUMN)
            add_curve(&maker, &curves[i], wanted, use);
    free(curves);
    ws_sheet_rename_keys(table, maker.first);
    return ok && (table->row_count > 0 || use == WS_THRESHOLDS_ASKED ||
                  ws_fail(error, "there are no thresholds, since no curve runs along an SNR or "
                                 "another curve axis"));
}
