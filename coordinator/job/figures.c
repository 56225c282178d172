#include "coordinator/job/figures.h"

#include "common/memory.h"
#include "waveform/runtime/estimates.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const ws_model_t *model;
    const ws_interval_t *intervals;
    ws_figure_t *figures;
    size_t count;
} list_t;

static ws_figure_t *add(list_t *list, const char *name, const char *suffix, double value) {
    list->figures = ws_grow(list->figures, list->count, sizeof *list->figures);
    ws_figure_t *figure = &list->figures[list->count++];
    snprintf(figure->name, sizeof figure->name, "%s%s", name, suffix);
    figure->value = value;
    figure->estimate = -1;
    return figure;
}

static void add_count(list_t *list, const char *name, uint64_t count) {
    ws_figure_t *figure = add(list, name, "", (double)count);
    figure->is_count = true;
    figure->count = count;
}

static void add_value(list_t *list, size_t estimate) {
    add(list, ws_estimate_name(list->model, estimate).text, "", list->intervals[estimate].value)
        ->estimate = (int)estimate;
}

static void add_ends(list_t *list, size_t estimate) {
    const ws_estimate_name_t name = ws_estimate_name(list->model, estimate);
    add(list, name.text, "_low", list->intervals[estimate].low);
    add(list, name.text, "_high", list->intervals[estimate].high);
    for (size_t i = list->count - 2; i < list->count; i++)
        list->figures[i].may_need_batches =
            ws_interval_source(list->model, estimate) == WS_FROM_BATCHES;
}

static void add_standard(list_t *list, const ws_cell_t *tally) {
    add_count(list, "frames", tally[WS_FRAMES].count);
    add_count(list, "frame_errors", tally[WS_FRAME_ERRORS].count);
    add_value(list, WS_ESTIMATE_FER);
    add_ends(list, WS_ESTIMATE_FER);
    add_count(list, "bits", tally[WS_BITS].count);
    add_count(list, "bit_errors", tally[WS_BIT_ERRORS].count);
    add_value(list, WS_ESTIMATE_BER);
    add_ends(list, WS_ESTIMATE_BER);
    for (size_t i = 0; i < list->count; i++)
        list->figures[i].is_standard = true;
}

// With HARQ, the ends of the throughput's interval may differ from those that the model reports.
static void replace_harq_ends(list_t *list, const ws_point_t *point) {
    const int estimate = ws_harq_throughput(point);
    for (size_t i = 0; estimate >= 0 && i < list->count; i++) {
        ws_figure_t *figure = &list->figures[i];
        const ws_estimate_name_t stem = ws_estimate_name(list->model, (size_t)estimate);
        const char *suffix = figure->name + strlen(stem.text);
        if (strncmp(figure->name, stem.text, strlen(stem.text)) != 0 ||
            (strcmp(suffix, "_low") != 0 && strcmp(suffix, "_high") != 0))
            continue;
        const ws_interval_t interval = list->intervals[estimate];
        figure->value = strcmp(suffix, "_low") == 0 ? interval.low : interval.high;
        figure->may_need_batches = true;
    }
}

// The intervals from batches come last, so that the columns of earlier releases keep their places.
ws_figure_t *ws_figures_of_intervals(const ws_point_t *point, const ws_cell_t *tally,
                                     const ws_interval_t *intervals, size_t *count) {
    const ws_model_t *model = point->model;
    list_t list = {.model = model, .intervals = intervals};
    const size_t estimates = ws_estimate_count(model);
    add_standard(&list, tally);
    for (size_t i = WS_STANDARD_ESTIMATES; i < estimates; i++) {
        add_value(&list, i);
        if (model->plan)
            add_ends(&list, i);
    }
    replace_harq_ends(&list, point);
    for (size_t i = WS_STANDARD_ESTIMATES; i < estimates; i++)
        if (ws_interval_source(model, i) == WS_FROM_BATCHES)
            add_ends(&list, i);
    *count = list.count;
    return list.figures;
}

ws_figure_t *ws_figures_new(const ws_point_t *point, const ws_cell_t *tally, size_t *count) {
    const ws_batches_t whole = {.count = 1, .prefixes = (ws_cell_t *)tally};
    ws_interval_t *intervals = ws_intervals_new(point, &whole, false);
    ws_figure_t *figures = ws_figures_of_intervals(point, tally, intervals, count);
    free(intervals);
    return figures;
}
