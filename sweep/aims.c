#include "sweep/aims.h"

#include "common/text.h"
#include "sweep/search/search.h"
#include "waveform/runtime/estimates.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static const double DEFAULT_PRECISION = 0.01, DEFAULT_RATE_PRECISION = 0.1;
static const double DEFAULT_CURVE_END_FER = 1e-3, CURVE_TOP_FER = 0.9;

enum {
    DEFAULT_TOLERANCE_STEPS = WS_STEPS_PER_UNIT / 20,
    // A threshold of an error rate needs about this many errors at the least.
    ERRORS_FOR_THRESHOLD = 30,
};

typedef struct {
    ws_aims_t *aims;
    const ws_series_t *series;
    const ws_model_t *model;
    ws_params_t *keys;
} reader_t;

static const ws_setting_t *setting_of(const reader_t *reader, size_t key) {
    return ws_series_setting(reader->series, &ws_sweep_keys[key]);
}

static bool at_origin(const reader_t *reader, size_t key, ws_error_t *error) {
    if (setting_of(reader, key))
        ws_error_prefix(error, "%s: %s", setting_of(reader, key)->origin, ws_sweep_keys[key].name);
    return false;
}

__attribute__((format(printf, 3, 4))) static void warn(const reader_t *reader, size_t key,
                                                       const char *format, ...) {
    char *warning = reader->aims->warning, text[sizeof reader->aims->warning];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!*warning)
        ws_text_append(warning, sizeof text, "%s: %s", setting_of(reader, key)->origin, text);
}

// Lists the figures that are to be precise. The stop rule can judge the FER and the BER by itself
// only if frames are independent.
static bool name_precise_figures(const reader_t *reader, ws_axis_t *names, ws_error_t *error) {
    const ws_param_t *key = &ws_sweep_keys[WS_KEY_PRECISION_OF];
    if (ws_stops_on_model_figure(reader->keys, reader->model))
        return ws_axis_parse(names, key, reader->model->stop_figure, error);
    if (ws_has_correlated_frames(reader->model) && reader->aims->rule.precision > 0 &&
        !setting_of(reader, WS_KEY_PRECISION_OF))
        return ws_axis_parse(names, key, "fer, ber", error);
    return ws_series_axis(reader->series, key, names, error);
}

static bool read_precise_figures(const reader_t *reader, ws_error_t *error) {
    ws_stop_rule_t *rule = &reader->aims->rule;
    ws_axis_t names = {0};
    bool ok = name_precise_figures(reader, &names, error);
    if (ok && names.count > WS_MAX_PRECISE_FIGURES)
        ok = ws_fail(error, "it takes up to %d figures", WS_MAX_PRECISE_FIGURES);
    bool are_rates = true;
    for (size_t i = 0, figure = 0; ok && i < names.count; i++) {
        ok = ws_figure_require(reader->model, names.values[i], &figure, error);
        rule->precise_figures[i] = (uint32_t)figure;
        are_rates &= ok && ws_is_error_rate(ws_estimate_name(reader->model, figure).text);
    }
    if (ok && names.count > 0) {
        rule->precise_count = (uint32_t)names.count;
        rule->precision = 0;
        rule->figure_precision = ws_params_is_set(reader->keys, WS_KEY_PRECISION)
                                     ? ws_params_real(reader->keys, WS_KEY_PRECISION)
                                 : are_rates ? DEFAULT_RATE_PRECISION
                                             : DEFAULT_PRECISION;
        reader->aims->question.follows_figure =
            !ws_is_error_rate(ws_estimate_name(reader->model, rule->precise_figures[0]).text);
    }
    ws_axis_clear(&names);
    return ok || at_origin(reader, WS_KEY_PRECISION_OF, error);
}

// Returns whether a built-in model sends frames again without the series having asked for that.
static bool has_unasked_harq(const reader_t *reader) {
    const ws_model_t *model = reader->model;
    const int key = ws_param_find(model->params, model->param_count, "transmissions");
    return key >= 0 && !model->code && !ws_series_setting(reader->series, &model->params[key]) &&
           model->params[key].default_text && strcmp(model->params[key].default_text, "1") != 0;
}

static bool read_targets(const reader_t *reader, ws_error_t *error) {
    ws_question_t *question = &reader->aims->question;
    if (!ws_figure_require(reader->model, ws_params_text(reader->keys, WS_KEY_TARGET_OF),
                           &question->figure, error))
        return at_origin(reader, WS_KEY_TARGET_OF, error);
    const ws_estimate_name_t name = ws_estimate_name(reader->model, question->figure);
    const char *share = reader->model->code ? NULL : reader->model->share_figure;
    ws_axis_t values;
    bool ok = ws_series_axis(reader->series, &ws_sweep_keys[WS_KEY_TARGET], &values, error);
    if (ok && values.count > WS_MAX_TARGETS)
        ok = ws_fail(error, "it takes up to %d values", WS_MAX_TARGETS);
    for (size_t i = 0; ok && i < values.count; i++) {
        const double target = strtod(values.values[i], NULL);
        question->targets[question->target_count++] = target;
        if (ws_is_error_rate(name.text) && !(target > 0 && target < 1))
            ok = ws_fail(error,
                         "a %s cannot cross %s; write 10 %% as 0.1, or name another figure in "
                         "target_of",
                         name.text, values.values[i]);
        if (share && strcmp(share, name.text) == 0 && !(target > 0 && target < 1))
            ok =
                ws_fail(error, "a %s cannot cross %s; write 70 %% as 0.7", share, values.values[i]);
    }
    ws_axis_clear(&values);
    if (!setting_of(reader, WS_KEY_TARGET_OF) && has_unasked_harq(reader))
        warn(reader, WS_KEY_TARGET,
             "the target is for the BLER that remains after HARQ; for that of first transmissions, "
             "set target_of = first_fer");
    return ok || at_origin(reader, WS_KEY_TARGET, error);
}

// Finds the curve axis that the series sets, or else the first that applies. A target without a
// value for that axis asks for a search.
static bool find_axis(const reader_t *reader, bool *has_axis, ws_error_t *error) {
    ws_question_t *question = &reader->aims->question;
    const ws_setting_t *chosen = NULL;
    *has_axis = false;
    for (size_t i = 0; i < reader->model->param_count; i++) {
        const ws_param_t *param = &reader->model->params[i];
        if (!param->is_curve_axis || !ws_series_may_apply(reader->series, param))
            continue;
        ws_axis_t axis;
        const bool ok = ws_series_axis(reader->series, param, &axis, error);
        const bool is_auto = axis.is_auto, is_set = axis.count > 0;
        ws_axis_clear(&axis);
        if (!ok)
            return false;
        if (is_auto && question->is_automatic)
            return ws_fail(error, "%s: only one key can be auto",
                           ws_series_setting(reader->series, param)->origin);
        if (!*has_axis || is_auto || (is_set && !question->is_automatic))
            question->axis = i;
        chosen = is_set ? ws_series_setting(reader->series, param) : chosen;
        question->is_automatic |= is_auto;
        *has_axis = true;
    }
    question->is_automatic |= *has_axis && !chosen && question->target_count > 0;
    return true;
}

static bool read_scale(const reader_t *reader, ws_error_t *error) {
    ws_question_t *question = &reader->aims->question;
    ws_lattice_t lattice;
    if (!ws_lattice_of(&lattice, &reader->model->params[question->axis], error))
        return at_origin(reader, WS_KEY_TARGET, error);
    question->is_logarithmic = question->is_automatic && lattice.is_logarithmic;
    const bool is_given = ws_params_is_set(reader->keys, WS_KEY_TOLERANCE_DB);
    question->tolerance = is_given ? ws_params_real(reader->keys, WS_KEY_TOLERANCE_DB)
                                   : DEFAULT_TOLERANCE_STEPS / ws_lattice_steps_in(&lattice, 1);
    if (is_given && !question->is_automatic)
        warn(reader, WS_KEY_TOLERANCE_DB,
             "tolerance_db has no effect on a grid; write %s = auto to search for the thresholds",
             reader->model->params[question->axis].name);
    return true;
}

// A search for thresholds alone decides by itself how long its points run.
static void fit_rule_to_thresholds(const reader_t *reader) {
    static const size_t IGNORED[] = {WS_KEY_MIN_FRAME_ERRORS, WS_KEY_MIN_BIT_ERRORS,
                                     WS_KEY_PRECISION, WS_KEY_PRECISION_OF, WS_KEY_FRAMES};
    for (size_t i = 0; i < sizeof IGNORED / sizeof *IGNORED; i++)
        if (setting_of(reader, IGNORED[i]))
            warn(reader, IGNORED[i],
                 "%s has no effect on a search for a target, which goes on until tolerance_db is "
                 "met; add stop_below_fer to draw the whole curve too",
                 ws_sweep_keys[IGNORED[i]].name);
    ws_stop_rule_t *rule = &reader->aims->rule;
    *rule = (ws_stop_rule_t){.min_frames = rule->min_frames, .max_frames = rule->max_frames};
}

static void fit_rule_to_search(const reader_t *reader) {
    ws_question_t *question = &reader->aims->question;
    ws_stop_rule_t *rule = &reader->aims->rule;
    const bool has_end =
        setting_of(reader, WS_KEY_STOP_BELOW_FER) || setting_of(reader, WS_KEY_STOP_BELOW_BER);
    question->draws_curve = question->target_count == 0 || has_end;
    question->follows_figure &= !has_end && question->draws_curve;
    question->top_fer = CURVE_TOP_FER;
    if (!question->draws_curve)
        fit_rule_to_thresholds(reader);
    else if (!question->follows_figure && rule->stop_below_fer + rule->stop_below_ber == 0 &&
             (!has_end || reader->model->plan))
        rule->stop_below_fer = DEFAULT_CURVE_END_FER;
    for (size_t i = 0; i < question->target_count && !reader->model->plan; i++)
        if (question->figure == WS_ESTIMATE_FER &&
            question->targets[i] * (double)rule->max_frames < ERRORS_FOR_THRESHOLD)
            warn(reader, WS_KEY_TARGET,
                 "a FER of %g needs more frames than max_frames allows, which is %g; raise that",
                 question->targets[i], (double)rule->max_frames);
}

static bool read_question(const reader_t *reader, ws_error_t *error) {
    ws_aims_t *aims = reader->aims;
    const bool has_target = setting_of(reader, WS_KEY_TARGET) != NULL;
    bool has_axis = false;
    if ((has_target && !read_targets(reader, error)) || !find_axis(reader, &has_axis, error))
        return false;
    if (has_target && !has_axis) {
        ws_error_set(error, NULL, "model %s has no curve axis, such as an SNR, to find it on",
                     reader->model->name);
        return at_origin(reader, WS_KEY_TARGET, error);
    }
    aims->has_question = has_target || aims->question.is_automatic;
    if (aims->question.is_automatic)
        fit_rule_to_search(reader);
    else
        aims->question.follows_figure = false;
    return !aims->has_question || read_scale(reader, error);
}

bool ws_aims_read(ws_aims_t *aims, const ws_series_t *series, ws_error_t *error) {
    const reader_t reader = {aims, series, series->model,
                             ws_params_new(ws_sweep_keys, WS_SWEEP_KEY_COUNT)};
    bool ok = ws_series_read_keys(series, reader.keys, error);
    *aims = (ws_aims_t){.max_workers = (uint64_t)ws_params_integer(reader.keys, WS_KEY_MAX_WORKERS),
                        .is_paired = ws_params_integer(reader.keys, WS_KEY_PAIRED) != 0};
    // For a coupled model, any conditions on frames are meant for the other series.
    if (!series->model->plan)
        aims->rule = ws_stop_rule_of(reader.keys, series->model);
    ok = ok && (aims->rule.frames > 0 || read_precise_figures(&reader, error)) &&
         read_question(&reader, error);
    if (series->model->plan && (aims->rule.precise_count > 0 || aims->question.is_automatic))
        aims->rule.max_replicas = (uint64_t)ws_params_integer(reader.keys, WS_KEY_MAX_REPLICAS);
    ws_params_destroy(reader.keys);
    return ok;
}

static bool has_key(const ws_series_t *series, size_t key) {
    return ws_series_setting(series, &ws_sweep_keys[key]) != NULL;
}

// Returns NULL if the series has a use for the key, and otherwise what it would take.
static const char *lacks_use(const ws_series_t *series, size_t key) {
    const bool is_coupled = series->model->plan != NULL;
    if (key >= WS_FIRST_YIELDING_KEY && !has_key(series, key)) // it is the model's own
        return NULL;
    if (key == WS_KEY_TARGET_OF || key == WS_KEY_TOLERANCE_DB)
        return has_key(series, WS_KEY_TARGET) ? NULL : "without a target";
    if (key == WS_KEY_MAX_REPLICAS)
        return is_coupled ? NULL : "since it has no replicas; max_frames limits its points";
    if (!is_coupled || key >= WS_FIRST_YIELDING_KEY)
        return NULL;
    if (key == WS_KEY_PRECISION)
        return has_key(series, WS_KEY_PRECISION_OF)
                   ? NULL
                   : "without precision_of, which names the figure; its points end after their "
                     "'replicas'";
    return "";
}

bool ws_aims_check_key(const ws_series_t *series, size_t count, const ws_setting_t *setting,
                       ws_error_t *error) {
    const int key = ws_param_find(ws_sweep_keys, WS_SWEEP_KEY_COUNT, setting->key);
    if (key < WS_KEY_MIN_FRAME_ERRORS)
        return true;
    for (size_t i = 0; i < count; i++)
        if (!lacks_use(&series[i], (size_t)key))
            return true;
    const char *why = lacks_use(series, (size_t)key);
    return ws_fail(error, "%s: model %s takes no %s%s%s", setting->origin, series->model->name,
                   setting->key, *why ? " " : "",
                   *why ? why
                        : "; its points end after their 'replicas', or when the figure "
                          "precision_of is precise");
}
