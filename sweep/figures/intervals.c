#include "sweep/figures/intervals.h"

#include "common/memory.h"
#include "common/os/background.h"
#include "common/text.h"
#include "sweep/figures/shares.h"
#include "waveform/runtime/estimates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool is_named(const char *name, const char *stem, size_t length, const char *suffix) {
    return strncmp(name, stem, length) == 0 && strcmp(name + length, suffix) == 0;
}

// Returns the model's own figure that is named by the first `length` bytes of `stem` and by
// `suffix`, or -1.
static int find_own(const ws_model_t *model, const char *stem, size_t length, const char *suffix) {
    for (size_t i = 0; i < model->figure_count; i++)
        if (is_named(model->figures[i], stem, length, suffix))
            return (int)i + WS_STANDARD_ESTIMATES;
    return -1;
}

static bool has_column(const ws_model_t *model, const char *stem, const char *suffix) {
    for (size_t i = 0; i < model->param_count; i++)
        if (is_named(model->params[i].name, stem, strlen(stem), suffix))
            return true;
    return find_own(model, stem, strlen(stem), suffix) >= 0;
}

static bool is_end(const ws_model_t *model, const char *name, const char *suffix) {
    return ws_text_ends_with(name, suffix) &&
           find_own(model, name, strlen(name) - strlen(suffix), "") >= 0;
}

static bool is_fixed(const ws_model_t *model, const char *name) {
    for (const char *const *fixed = model->fixed_figures; fixed && *fixed; fixed++)
        if (strcmp(*fixed, name) == 0)
            return true;
    return false;
}

ws_interval_source_t ws_interval_source(const ws_model_t *model, size_t figure) {
    if (model->plan)
        return WS_FROM_REPLICAS;
    if (figure < WS_STANDARD_ESTIMATES)
        return ws_has_correlated_frames(model) ? WS_FROM_BATCHES : WS_FROM_COUNTS;
    const ws_estimate_name_t name = ws_estimate_name(model, figure);
    const size_t length = strlen(name.text);
    if (find_own(model, name.text, length, "_low") >= 0 &&
        find_own(model, name.text, length, "_high") >= 0)
        return WS_FROM_MODEL;
    // A user's model may have taken one of the two names for something else.
    return is_end(model, name.text, "_low") || is_end(model, name.text, "_high") ||
                   is_fixed(model, name.text) || has_column(model, name.text, "_low") ||
                   has_column(model, name.text, "_high")
               ? WS_NO_INTERVAL
               : WS_FROM_BATCHES;
}

bool ws_tally_needs_batches(const ws_point_t *point, const ws_cell_t *tally) {
    const ws_model_t *model = point->model;
    if (model->plan)
        return false;
    double *values = ws_model_is_plugin(model)
                         ? NULL
                         : ws_estimates_new(model, point->params, &point->layout, tally);
    bool needs = false;
    for (size_t i = ws_estimate_count(model); !needs && i-- > 0;)
        needs = (!values || !isnan(values[i])) && ws_interval_source(model, i) == WS_FROM_BATCHES;
    free(values);
    return needs;
}

int ws_figure_find(const ws_model_t *model, const char *name) {
    for (size_t i = 0, count = ws_estimate_count(model); i < count; i++)
        if (strcasecmp(ws_estimate_name(model, i).text, name) == 0)
            return (int)i;
    return strcasecmp(name, "bler") == 0 || strcasecmp(name, "per") == 0 ? WS_ESTIMATE_FER : -1;
}

bool ws_figure_require(const ws_model_t *model, const char *name, size_t *figure,
                       ws_error_t *error) {
    const int found = ws_figure_find(model, name);
    *figure = (size_t)found;
    if (found >= 0 && ws_interval_source(model, *figure) != WS_NO_INTERVAL)
        return true;
    ws_error_set(error, NULL, "model %s has no figure '%.60s' with an interval; %sit has",
                 model->name, name,
                 model->code && strchr(name, '/') ? "declare a ratio in the model; " : "");
    for (size_t i = 0, count = ws_estimate_count(model); i < count; i++)
        if (ws_interval_source(model, i) != WS_NO_INTERVAL)
            ws_text_append(error->text, sizeof error->text, "%s %s", i ? "," : "",
                           ws_estimate_name(model, i).text);
    return false;
}

bool ws_is_error_rate(const char *name) {
    return strcmp(name, "fer") == 0 || strcmp(name, "ber") == 0 || strcmp(name, "ser") == 0 ||
           strcmp(name, "first_fer") == 0;
}

ws_throughput_t ws_throughput_of(const ws_point_t *point, size_t figure) {
    const ws_model_t *model = point->model;
    const ws_throughput_t none = {0};
    const ws_throughput_t throughput = model->throughput ? model->throughput(point->params) : none;
    if (model->share_figure && ws_figure_find(model, model->share_figure) == (int)figure)
        return (ws_throughput_t){model->share_figure, 1, throughput.has_harq};
    return throughput.figure && ws_figure_find(model, throughput.figure) == (int)figure ? throughput
                                                                                        : none;
}

int ws_harq_throughput(const ws_point_t *point) {
    const ws_model_t *model = point->model;
    const ws_throughput_t throughput =
        model->throughput ? model->throughput(point->params) : (ws_throughput_t){0};
    return throughput.has_harq ? ws_figure_find(model, throughput.figure) : -1;
}

bool ws_figure_needs_batches(const ws_point_t *point, size_t figure) {
    return ws_interval_source(point->model, figure) == WS_FROM_BATCHES ||
           ws_throughput_of(point, figure).has_harq;
}

static ws_interval_t of_counts(const ws_point_t *point, const ws_cell_t *tally, size_t figure) {
    return figure == WS_ESTIMATE_FER ? ws_fer_interval(tally)
                                     : ws_ber_interval(tally, point->shape.burst_bits);
}

static ws_interval_t of_replicas(const ws_point_t *point, const ws_cell_t *tally, size_t figure,
                                 double value) {
    const size_t moments = ws_estimate_moments(point->model, &point->layout, figure);
    if (figure < WS_STANDARD_ESTIMATES)
        return ws_replica_rate_interval(of_counts(point, tally, figure), tally + moments);
    ws_interval_t interval =
        moments > 0 ? ws_replica_interval(value, tally + moments) : (ws_interval_t){NAN, NAN, NAN};
    if (!ws_estimate_name(point->model, figure).is_signed && interval.value >= 0 &&
        interval.low < 0)
        interval.low = 0;
    return interval;
}

static ws_interval_t of_model(const ws_model_t *model, const double *values, size_t figure) {
    const char *name = model->figures[figure - WS_STANDARD_ESTIMATES];
    return (ws_interval_t){values[figure], values[find_own(model, name, strlen(name), "_low")],
                           values[find_own(model, name, strlen(name), "_high")]};
}

// The figures without each batch, which are computed when they are first needed.
typedef struct {
    const ws_point_t *point;
    const ws_batches_t *batches;
    double *values[WS_MAX_BATCHES];
} left_out_t;

static double without(left_out_t *left_out, size_t batch, size_t figure) {
    const ws_point_t *point = left_out->point;
    if (ws_background_is_abandoned())
        return NAN;
    if (!left_out->values[batch]) {
        ws_cell_t *tally = ws_alloc(ws_layout_bytes(&point->layout), 1);
        ws_batches_without(left_out->batches, &point->layout, batch, tally);
        left_out->values[batch] =
            ws_estimates_new(point->model, point->params, &point->layout, tally);
        free(tally);
    }
    return left_out->values[batch][figure];
}

// A figure that is negative in no batch is taken to be one that cannot be.
static ws_interval_t of_batches(left_out_t *left_out, size_t figure, double value) {
    const ws_batches_t *batches = left_out->batches;
    if (batches->count < 2 || !isfinite(value))
        return (ws_interval_t){value, NAN, NAN};
    double parts[WS_MAX_BATCHES];
    for (size_t i = 0; i < batches->count; i++)
        parts[i] = without(left_out, i, figure);
    ws_jackknife_parts(batches, value, parts);
    const double half_width = ws_jackknife_half_width(batches, parts);
    if (!isfinite(half_width))
        return (ws_interval_t){value, NAN, NAN};
    const double blocks = (double)batches->ends[batches->count - 1], rounding = 1e-6;
    bool is_signed = false;
    for (size_t i = 0; i < batches->count; i++)
        is_signed |= value + parts[i] * blocks / (double)ws_batch_blocks(batches, i) <
                     -rounding * fabs(value);
    const double low = value - half_width;
    return (ws_interval_t){value, is_signed ? low : fmax(low, 0), value + half_width};
}

// Batches that all agree would give an interval without width. So this allows for two frames that
// differ from the rest and have not been seen, as Wilson's interval does.
static ws_interval_t of_harq(left_out_t *left_out, size_t figure, ws_interval_t own, double peak) {
    const ws_batches_t *batches = left_out->batches;
    if (batches->count < WS_LEAST_SPREAD_BLOCKS || !(own.value > 0))
        return own;
    const double seen = of_batches(left_out, figure, own.value).high - own.value;
    const double unseen = 2 * peak / (double)ws_batches_total(batches)[WS_FRAMES].count;
    const double half_width = sqrt(seen * seen + unseen * unseen);
    return (ws_interval_t){own.value, fmax(own.value - half_width, 0),
                           fmin(own.value + half_width, peak)};
}

// The interval of a figure that lies between 0 and `peak`.
static ws_interval_t of_share(left_out_t *left_out, size_t figure, double value, double peak) {
    const ws_batches_t *batches = left_out->batches;
    if (batches->ends[batches->count - 1] == 0 || !isfinite(value))
        return (ws_interval_t){value, NAN, NAN};
    const double share = fmin(fmax(value / peak, 0), 1);
    double parts[WS_MAX_BATCHES] = {0};
    if (batches->count > 1) {
        for (size_t i = 0; i < batches->count; i++)
            parts[i] = without(left_out, i, figure) / peak;
        ws_jackknife_parts(batches, share, parts);
    }
    const ws_interval_t interval = ws_share_interval(batches, share, parts);
    return (ws_interval_t){value, fmin(interval.low * peak, value),
                           fmax(interval.high * peak, value)};
}

// A spread that is small by chance must not make an error rate surer than independent frames would.
static ws_interval_t of_correlated_rate(left_out_t *left_out, size_t figure, double value) {
    const ws_interval_t seen = of_share(left_out, figure, value, 1);
    if (isnan(seen.low))
        return seen;
    const ws_cell_t *tally = ws_batches_total(left_out->batches);
    const uint64_t frames = tally[WS_FRAMES].count;
    const ws_interval_t least =
        figure < WS_STANDARD_ESTIMATES
            ? of_counts(left_out->point, tally, figure)
            : ws_binomial_interval((uint64_t)(value * (double)frames + 0.5), frames);
    return (ws_interval_t){value, fmin(seen.low, least.low), fmax(seen.high, least.high)};
}

static ws_interval_t of_correlated(left_out_t *left_out, size_t figure, double value) {
    if (ws_is_error_rate(ws_estimate_name(left_out->point->model, figure).text))
        return of_correlated_rate(left_out, figure, value);
    const double peak = ws_throughput_of(left_out->point, figure).peak;
    return peak > 0 ? of_share(left_out, figure, value, peak) : of_batches(left_out, figure, value);
}

static ws_interval_t interval_of(left_out_t *left_out, const double *values, size_t figure,
                                 bool is_asked) {
    const ws_point_t *point = left_out->point;
    const ws_cell_t *tally = ws_batches_total(left_out->batches);
    switch (ws_interval_source(point->model, figure)) {
    case WS_FROM_COUNTS:
        return of_counts(point, tally, figure);
    case WS_FROM_REPLICAS:
        return of_replicas(point, tally, figure, values[figure]);
    case WS_FROM_BATCHES:
        return ws_has_correlated_frames(point->model)
                   ? of_correlated(left_out, figure, values[figure])
                   : of_batches(left_out, figure, values[figure]);
    case WS_FROM_MODEL: {
        const ws_interval_t own = of_model(point->model, values, figure);
        const ws_throughput_t throughput =
            is_asked ? ws_throughput_of(point, figure) : (ws_throughput_t){0};
        return throughput.has_harq ? of_harq(left_out, figure, own, throughput.peak) : own;
    }
    case WS_NO_INTERVAL:
        break;
    }
    return (ws_interval_t){values[figure], NAN, NAN};
}

ws_interval_t *ws_intervals_new(const ws_point_t *point, const ws_batches_t *batches,
                                bool is_asked) {
    const size_t count = ws_estimate_count(point->model);
    ws_interval_t *intervals = ws_alloc(count, sizeof *intervals);
    double *values =
        ws_estimates_new(point->model, point->params, &point->layout, ws_batches_total(batches));
    left_out_t left_out = {.point = point, .batches = batches};
    for (size_t i = 0; i < count; i++)
        intervals[i] = interval_of(&left_out, values, i, is_asked);
    // With few blocks, a rate without errors has a wide interval. But a lost frame first failed
    // once.
    const int first =
        ws_has_correlated_frames(point->model) ? ws_figure_find(point->model, "first_fer") : -1;
    if (first >= 0 && intervals[first].high < intervals[WS_ESTIMATE_FER].high)
        intervals[WS_ESTIMATE_FER].high = intervals[first].high;
    for (size_t i = 0; i < batches->count; i++)
        free(left_out.values[i]);
    free(values);
    return intervals;
}
