#include "report/compare/comparison.h"

#include "common/memory.h"
#include "coordinator/store/conditions.h"
#include "report/derived_sheet.h"
#include "report/plot/models.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    ws_sheet_t *table;
    const ws_sheet_t *results;
    ws_database_t *database;
    size_t by, first;  // the columns of the results' key, and of the table's `baseline`
    ws_point_t **kept; // see ws_contrast_evaluate

    // The two curves under way.
    const ws_sheet_curve_t *curves[2];
    ws_trace_t traces[2];
    size_t figure;
} maker_t;

enum { BASELINE, VARIANT };

const char *ws_pairing_name(ws_pairing_t pairing) {
    static const char *const NAMES[WS_PAIRING_COUNT] = {
        "paired",     "partly_paired",      "few_blocks", "no_model",
        "not_stored", "other_block_frames", "other_seed"};
    return NAMES[pairing];
}

// Returns how fast the straight scale of crossing.h changes with the figure.
static double scale_slope(const ws_samples_t *samples, double y) {
    if (!samples->is_rate)
        return 1;
    const double step = 1e-4 * fmin(y, 1 - y);
    return (ws_straightened(samples, y + step) - ws_straightened(samples, y - step)) / (2 * step);
}

// Adds `sign` times the place where one curve has the figure `level`, and gives how that place
// moves with the level. Fails unless two points that surely differ enclose the level.
static bool add_crossing(const maker_t *maker, ws_contrast_t *contrast, size_t side, double sign,
                         double level, double *per_level) {
    const ws_trace_t *trace = &maker->traces[side];
    const ws_samples_t *samples = &trace->samples;
    if (samples->is_rate && !(level > 0 && level < 1))
        return false;
    const ws_crossing_t crossing = ws_crossing_of(samples, level);
    if (isnan(crossing.x.value) || !ws_is_on_scale(samples, crossing.before) ||
        !ws_is_on_scale(samples, crossing.after))
        return false;
    const ws_sample_t *a = &samples->samples[crossing.before],
                      *b = &samples->samples[crossing.after];
    if (!(a->y.low > b->y.high || a->y.high < b->y.low))
        return false;
    const double at_a = ws_straightened(samples, a->y.value),
                 at_level = ws_straightened(samples, level);
    const double drop = at_a - ws_straightened(samples, b->y.value),
                 share = (at_a - at_level) / drop;
    const double per_drop =
        sign * (ws_along_axis(samples, b->x) - ws_along_axis(samples, a->x)) / drop;
    contrast->value += sign * ws_along_axis(samples, crossing.x.value);
    contrast->shape_error = sqrt(contrast->shape_error * contrast->shape_error +
                                 crossing.shape_error * crossing.shape_error);
    contrast->terms[contrast->term_count++] =
        (ws_term_t){trace->rows[crossing.before],
                    per_drop * (1 - share) * scale_slope(samples, a->y.value), side == BASELINE};
    contrast->terms[contrast->term_count++] =
        (ws_term_t){trace->rows[crossing.after],
                    per_drop * share * scale_slope(samples, b->y.value), side == BASELINE};
    *per_level = -per_drop * scale_slope(samples, level);
    return true;
}

// Finds how much further along the axis the variant's curve lies, at the height of one side's
// point.
static bool find_shift(const maker_t *maker, ws_contrast_t *contrast, size_t side, size_t sample) {
    const ws_sample_t *own = &maker->traces[side].samples.samples[sample];
    // Where a curve is level, as at no goodput or at the peak, no one place has this height.
    if ((sample > 0 && own[-1].y.value == own->y.value) ||
        (sample + 1 < maker->traces[side].samples.count && own[1].y.value == own->y.value))
        return false;
    const double sign = side == VARIANT ? 1 : -1;
    double per_level = 0;
    *contrast =
        (ws_contrast_t){.value = sign * ws_along_axis(&maker->traces[side].samples, own->x)};
    if (!add_crossing(maker, contrast, !side, -sign, own->y.value, &per_level))
        return false;
    contrast->terms[contrast->term_count++] =
        (ws_term_t){maker->traces[side].rows[sample], per_level, side == BASELINE};
    return true;
}

static bool has_value(const ws_row_t *row, size_t column) {
    return !isnan(ws_row_number(row, column)) || *ws_row_text(row, column);
}

static void copy_of_baseline(const maker_t *maker, ws_row_t *row, size_t column, size_t from) {
    const ws_row_t *baseline = maker->curves[BASELINE]->rows[0];
    ws_row_print(row, column, "%s", ws_row_text(baseline, from));
    row->entries[column].number = ws_row_number(baseline, from);
}

// An axis that the variant's model lacks says which of several baselines is meant.
static ws_row_t *add_row(const maker_t *maker, const ws_row_t *of_variant) {
    ws_row_t *row = ws_sheet_add_row(maker->table, maker->first, maker->results, of_variant);
    for (size_t i = 0; i + 1 < maker->first; i++) {
        const size_t from = ws_sheet_find(maker->results, maker->table->names[i], "");
        if (!has_value(row, i) &&
            !ws_runs_along(maker->results, from, maker->curves[BASELINE]->axis))
            copy_of_baseline(maker, row, i, from);
    }
    copy_of_baseline(maker, row, maker->first + WS_BASELINE, maker->by);
    ws_row_print(row, maker->first + WS_COMPARED_FIGURE, "%s",
                 maker->results->names[maker->figure]);
    return row;
}

// The row's pairing is that of its first difference.
static void put_difference(const maker_t *maker, ws_row_t *row, size_t column,
                           const ws_contrast_t *contrast) {
    const ws_difference_t difference =
        ws_contrast_evaluate(contrast, maker->results, maker->figure, maker->database, maker->kept);
    ws_row_set_interval(row, maker->first + column, difference.interval);
    if (*ws_row_text(row, maker->first + WS_PAIRING))
        return;
    ws_row_print(row, maker->first + WS_PAIRING, "%s", ws_pairing_name(difference.pairing));
    row->entries[maker->first + WS_RELATIVE_WIDTH].number = difference.relative_width;
}

static void add_point_row(const maker_t *maker, const size_t samples[2]) {
    const ws_row_t *rows[2];
    double values[2];
    for (size_t side = 0; side < 2; side++) {
        rows[side] = maker->traces[side].rows[samples[side]];
        values[side] = ws_row_number(rows[side], maker->figure);
    }
    ws_row_t *row = add_row(maker, rows[VARIANT]);
    row->entries[maker->first + WS_BASELINE_VALUE].number = values[BASELINE];
    row->entries[maker->first + WS_VARIANT_VALUE].number = values[VARIANT];
    ws_contrast_t contrast = {.value = values[VARIANT] - values[BASELINE],
                              .terms = {{rows[VARIANT], 1, false}, {rows[BASELINE], -1, true}},
                              .term_count = 2};
    put_difference(maker, row, WS_DIFFERENCE, &contrast);
    if (maker->curves[VARIANT]->axis != WS_NO_COLUMN &&
        (find_shift(maker, &contrast, VARIANT, samples[VARIANT]) ||
         find_shift(maker, &contrast, BASELINE, samples[BASELINE])))
        put_difference(maker, row, WS_DIFFERENCE_DB, &contrast);
}

static void add_point_rows(const maker_t *maker) {
    const ws_samples_t *first = &maker->traces[BASELINE].samples,
                       *other = &maker->traces[VARIANT].samples;
    for (size_t at[2] = {0, 0}; at[BASELINE] < first->count && at[VARIANT] < other->count;) {
        const double x = first->samples[at[BASELINE]].x, other_x = other->samples[at[VARIANT]].x;
        if (!(x < other_x) && !(x > other_x)) // without an axis, both are NaN
            add_point_row(maker, at);
        at[BASELINE] += !(x > other_x);
        at[VARIANT] += !(x < other_x);
    }
}

static void add_target_row(const maker_t *maker, double target) {
    ws_row_t *row = add_row(maker, maker->curves[VARIANT]->rows[0]);
    for (size_t i = 0; i < maker->first; i++)
        if (ws_runs_along(maker->results, ws_sheet_find(maker->results, maker->table->names[i], ""),
                          maker->curves[VARIANT]->axis))
            ws_row_print(row, i, "%s", "");
    row->entries[maker->first + WS_COMPARED_TARGET].number = target;
    for (size_t side = 0; side < 2; side++)
        row->entries[maker->first + WS_BASELINE_VALUE + side].number =
            ws_crossing_of(&maker->traces[side].samples, target).x.value;
    ws_contrast_t contrast = {0};
    double ignored = 0;
    if (add_crossing(maker, &contrast, VARIANT, 1, target, &ignored) &&
        add_crossing(maker, &contrast, BASELINE, -1, target, &ignored))
        put_difference(maker, row, WS_DIFFERENCE_DB, &contrast);
}

// That is the figure which the sweep has asked about, or else the one that its model puts first.
static const char *usual_figure(const ws_sheet_t *results, const ws_sheet_curve_t *curve) {
    if (*curve->question.figure)
        return curve->question.figure;
    for (size_t i = 0; i < results->column_count; i++)
        if (results->roles[i] == WS_ROLE_HEADLINE && !ws_is_error_rate(results->names[i]) &&
            !isnan(ws_row_number(curve->rows[0], i)))
            return results->names[i];
    return ws_sheet_has_harq(results) ? "goodput" : "fer";
}

// A search for thresholds places each variant's points by itself, so they are not listed.
static bool compare_curves(maker_t *maker, const ws_wanted_targets_t *wanted, ws_error_t *error) {
    const ws_sheet_curve_t *baseline = maker->curves[BASELINE];
    ws_wanted_targets_t named = *wanted;
    if (!named.figure || !*named.figure)
        named.figure = usual_figure(maker->results, baseline);
    const ws_wanted_targets_t targets = ws_targets_of(baseline, &named);
    if (!ws_sheet_require_figure(maker->results, targets.figure, &maker->figure, error))
        return false;
    for (size_t side = 0; side < 2; side++)
        maker->traces[side] = ws_trace_of(maker->results, maker->curves[side], maker->figure);
    // Both curves must be measured on one scale.
    maker->traces[BASELINE].samples.is_log_x &= maker->traces[VARIANT].samples.is_log_x;
    maker->traces[VARIANT].samples.is_log_x = maker->traces[BASELINE].samples.is_log_x;
    const bool has_targets = targets.count > 0 && baseline->axis != WS_NO_COLUMN;
    if (!has_targets || isnan(baseline->question.tolerance))
        add_point_rows(maker);
    for (size_t i = 0; has_targets && i < targets.count; i++)
        add_target_row(maker, targets.values[i]);
    for (size_t side = 0; side < 2; side++)
        ws_trace_clear(&maker->traces[side]);
    return true;
}

static bool is_any_of(const char *name, const char *a, const char *b) {
    return strcmp(name, a) == 0 || strcmp(name, b) == 0;
}

// A key that is no axis differs between series or sweeps. Their names then say nothing, and the
// other keys that the user has set must agree instead.
static bool must_agree(const maker_t *maker, size_t column) {
    const ws_sheet_t *results = maker->results;
    const char *name = results->names[column];
    if (results->roles[maker->by] == WS_ROLE_AXIS)
        return results->roles[column] == WS_ROLE_AXIS;
    return (results->roles[column] == WS_ROLE_AXIS || results->is_set[column]) &&
           !is_any_of(name, "series", "sweep_id") && strcmp(name, "block_frames") != 0;
}

static bool are_variants(const maker_t *maker, const ws_sheet_curve_t *a,
                         const ws_sheet_curve_t *b) {
    if (a->axis != b->axis)
        return false;
    for (size_t i = 0; i < maker->results->column_count; i++)
        if (i != maker->by && !ws_rows_agree(a->rows[0], b->rows[0], i) && must_agree(maker, i) &&
            has_value(a->rows[0], i) && has_value(b->rows[0], i) &&
            !ws_runs_along(maker->results, i, a->axis) &&
            !ws_runs_along(maker->results, i, maker->by))
            return false;
    return true;
}

static void add_columns(maker_t *maker) {
    static const char *const NAMES[WS_COMPARISON_COLUMNS] = {"baseline",
                                                             "figure",
                                                             "target",
                                                             "baseline_value",
                                                             "value",
                                                             "difference",
                                                             "difference_low",
                                                             "difference_high",
                                                             "difference_db",
                                                             "difference_db_low",
                                                             "difference_db_high",
                                                             "pairing",
                                                             "relative_width"};
    for (size_t i = 0; i < maker->results->column_count; i++)
        if (maker->results->roles[i] == WS_ROLE_AXIS && i != maker->by)
            ws_sheet_copy_column(maker->table, maker->results, i);
    ws_sheet_add_column(maker->table, maker->results->names[maker->by], WS_ROLE_AXIS);
    maker->first = maker->table->column_count;
    for (size_t i = 0; i < WS_COMPARISON_COLUMNS; i++)
        ws_sheet_add_column(maker->table, NAMES[i], WS_ROLE_RESULT);
}

static bool find_key(const ws_sheet_t *results, const char *by, size_t *column, ws_error_t *error) {
    *column = ws_sheet_find(results, by, "");
    if (*column == WS_NO_COLUMN)
        return ws_fail_on_column(by, (const char *const *)results->names, results->column_count,
                                 error);
    if (results->roles[*column] > WS_ROLE_PARAMETER)
        return ws_fail(error, "--by takes a key, such as decoder; name the figure %s with --of",
                       results->names[*column]);
    return ws_sheet_varies(results, *column) ||
           ws_fail(error, "all points have the same %s, so there is nothing to compare",
                   results->names[*column]);
}

// The first variant may have several curves that suit, if it has an axis that this one lacks.
static bool compare_with_baselines(maker_t *maker, const ws_sheet_curve_t *curves, size_t variant,
                                   bool *is_compared, const ws_wanted_targets_t *wanted,
                                   ws_error_t *error) {
    const ws_row_t *first = NULL;
    bool ok = true;
    for (size_t i = 0; ok && i < variant; i++) {
        if (!are_variants(maker, &curves[i], &curves[variant]))
            continue;
        first = first ? first : curves[i].rows[0];
        if (ws_rows_agree(first, curves[variant].rows[0], maker->by))
            break;
        if (!ws_rows_agree(first, curves[i].rows[0], maker->by))
            continue;
        is_compared[i] = is_compared[variant] = true;
        maker->curves[BASELINE] = &curves[i];
        maker->curves[VARIANT] = &curves[variant];
        ok = compare_curves(maker, wanted, error);
    }
    return ok;
}

bool ws_comparison_make(ws_sheet_t *table, size_t *lone_count, const ws_sheet_t *results,
                        ws_database_t *database, const char *by, const ws_wanted_targets_t *wanted,
                        ws_error_t *error) {
    *table = (ws_sheet_t){0};
    ws_point_t *kept = NULL;
    maker_t maker = {.table = table, .results = results, .database = database, .kept = &kept};
    if (!find_key(results, by, &maker.by, error))
        return false;
    add_columns(&maker);
    size_t count = 0;
    ws_sheet_curve_t *curves = ws_sheet_curves_new(results, database, maker.by, &count);
    bool ok = true, *is_compared = ws_alloc(count, sizeof *is_compared);
    for (size_t i = 1; ok && i < count; i++)
        ok = compare_with_baselines(&maker, curves, i, is_compared, wanted, error);
    *lone_count = 0;
    for (size_t i = 0; i < count; i++)
        *lone_count += !is_compared[i];
    ws_sheet_rename_keys(table, maker.first);
    free(is_compared);
    free(curves);
    ws_point_destroy(kept);
    if (ok && *lone_count == count)
        return ws_fail(error, "no two curves differ only in %s; try --by series, or --by sweep_id",
                       results->names[maker.by]);
    return ok && (table->row_count > 0 ||
                  ws_fail(error,
                          "the variants have no point with a %s in common; compare them at "
                          "a --target",
                          results->names[maker.figure]));
}
