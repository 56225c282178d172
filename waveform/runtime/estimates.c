#include "waveform/runtime/estimates.h"

#include "common/memory.h"

#include <math.h>
#include <stdlib.h>

static const struct {
    const char *suffix;
    double share; // 0 for the mean
} SUMMARIES[] = {{"_mean", 0}, {"_p5", 0.05}, {"_p50", 0.50}, {"_p95", 0.95}};

size_t ws_estimate_count(const ws_model_t *model) {
    size_t count = WS_STANDARD_ESTIMATES + model->figure_count;
    for (size_t i = 0; i < model->layout.field_count; i++)
        if (model->layout.fields[i].type == WS_FIELD_HISTOGRAM)
            count += WS_COUNT_OF(SUMMARIES);
    return count;
}

ws_estimate_name_t ws_estimate_name(const ws_model_t *model, size_t estimate) {
    const char *stem = estimate == WS_ESTIMATE_FER ? "fer" : "ber", *suffix = "";
    size_t first = WS_STANDARD_ESTIMATES;
    ws_estimate_name_t name = {.is_signed = false};
    if (estimate >= first && estimate - first < model->figure_count)
        stem = model->figures[estimate - first];
    first += model->figure_count;
    for (size_t i = 0; i < model->layout.field_count && estimate >= first; i++) {
        if (model->layout.fields[i].type != WS_FIELD_HISTOGRAM)
            continue;
        stem = model->layout.fields[i].name;
        name.is_signed = model->layout.fields[i].low < 0;
        suffix = SUMMARIES[(estimate - first) % WS_COUNT_OF(SUMMARIES)].suffix;
        first += WS_COUNT_OF(SUMMARIES);
    }
    snprintf(name.text, sizeof name.text, "%s%s", stem, suffix);
    return name;
}

ws_layout_t ws_layout_of(const ws_model_t *model, const ws_shape_t *shape) {
    ws_layout_t layout = model->layout;
    layout.field_count -= shape->unused_fields;
    layout.series_cells = shape->series_rows * shape->row_cells;
    layout.estimate_count = model->plan ? ws_estimate_count(model) - shape->unused_figures : 0;
    return layout;
}

size_t ws_estimate_moments(const ws_model_t *model, const ws_layout_t *layout, size_t estimate) {
    const size_t unused = ws_estimate_count(model) - layout->estimate_count;
    const size_t figures_end = WS_STANDARD_ESTIMATES + model->figure_count;
    if (estimate >= figures_end)
        return ws_layout_moments(layout, estimate - unused);
    return estimate < figures_end - unused ? ws_layout_moments(layout, estimate) : 0;
}

static double rate(ws_cell_t errors, ws_cell_t trials) {
    return trials.count > 0 ? (double)errors.count / (double)trials.count : NAN;
}

double *ws_estimates_new(const ws_model_t *model, const ws_params_t *params,
                         const ws_layout_t *layout, const ws_cell_t *tally) {
    double *values = ws_alloc(ws_estimate_count(model), sizeof *values);
    values[WS_ESTIMATE_FER] = rate(tally[WS_FRAME_ERRORS], tally[WS_FRAMES]);
    values[WS_ESTIMATE_BER] = rate(tally[WS_BIT_ERRORS], tally[WS_BITS]);
    if (model->report)
        model->report(params, tally, values + WS_STANDARD_ESTIMATES);
    double *value = values + WS_STANDARD_ESTIMATES + model->figure_count;
    for (size_t i = 0; i < layout->field_count; i++) {
        const ws_field_t *field = &layout->fields[i];
        const ws_cell_t *cells = tally + ws_layout_offset(layout, i);
        for (size_t j = 0; field->type == WS_FIELD_HISTOGRAM && j < WS_COUNT_OF(SUMMARIES); j++)
            *value++ = SUMMARIES[j].share > 0
                           ? ws_histogram_quantile(field, cells, SUMMARIES[j].share)
                           : ws_histogram_mean(field, cells);
    }
    while (value < values + ws_estimate_count(model)) // of unused fields
        *value++ = NAN;
    return values;
}

void ws_estimates_close_replica(const ws_model_t *model, const ws_params_t *params,
                                const ws_layout_t *layout, ws_cell_t *tally) {
    double *values = ws_estimates_new(model, params, layout, tally);
    for (size_t i = 0, count = ws_estimate_count(model); i < count; i++) {
        ws_cell_t *moments = tally + ws_estimate_moments(model, layout, i);
        if (moments == tally)
            continue;
        const bool has_value = isfinite(values[i] * values[i]);
        moments[WS_MOMENT_COUNT].sum = has_value;
        moments[WS_MOMENT_SUM].sum = has_value ? values[i] : 0;
        moments[WS_MOMENT_SQUARES].sum = has_value ? values[i] * values[i] : 0;
    }
    free(values);
}
