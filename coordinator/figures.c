#include "coordinator/figures.h"

#include "common/interval.h"
#include "common/memory.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    ws_figure_t *figures;
    size_t count;
} list_t;

static ws_figure_t *add(list_t *list, const char *name, const char *suffix, double value) {
    list->figures = ws_grow(list->figures, list->count, sizeof *list->figures);
    ws_figure_t *figure = &list->figures[list->count++];
    snprintf(figure->name, sizeof figure->name, "%s%s", name, suffix);
    figure->value = value;
    return figure;
}

static void add_count(list_t *list, const char *name, uint64_t count) {
    ws_figure_t *figure = add(list, name, "", (double)count);
    figure->is_count = true;
    figure->count = count;
}

static void add_interval(list_t *list, const char *name, ws_interval_t interval) {
    add(list, name, "", interval.value);
    add(list, name, "_low", interval.low);
    add(list, name, "_high", interval.high);
}

static void add_histogram(list_t *list, const ws_field_t *field, const ws_cell_t *cells) {
    add(list, field->name, "_mean", ws_histogram_mean(field, cells));
    add(list, field->name, "_p5", ws_histogram_quantile(field, cells, 0.05));
    add(list, field->name, "_p50", ws_histogram_quantile(field, cells, 0.50));
    add(list, field->name, "_p95", ws_histogram_quantile(field, cells, 0.95));
}

ws_figure_t *ws_figures_new(const ws_point_t *point, const ws_cell_t *tally, size_t *count) {
    const ws_model_t *model = point->model;
    list_t list = {0};
    add_count(&list, "frames", tally[WS_FRAMES].count);
    add_count(&list, "frame_errors", tally[WS_FRAME_ERRORS].count);
    add_interval(&list, "fer", ws_fer_interval(tally));
    add_count(&list, "bits", tally[WS_BITS].count);
    add_count(&list, "bit_errors", tally[WS_BIT_ERRORS].count);
    add_interval(&list, "ber", ws_ber_interval(tally, point->shape.burst_bits));
    for (size_t i = 0; i < list.count; i++)
        list.figures[i].is_standard = true;

    double *own = ws_alloc(model->figure_count, sizeof(double));
    if (model->report)
        model->report(point->params, tally, own);
    for (size_t i = 0; i < model->figure_count; i++)
        add(&list, model->figures[i], "", own[i]);
    free(own);

    for (size_t i = 0; i < model->layout.field_count; i++)
        if (model->layout.fields[i].type == WS_FIELD_HISTOGRAM)
            add_histogram(&list, &model->layout.fields[i],
                          tally + ws_layout_offset(&model->layout, i));
    *count = list.count;
    return list.figures;
}
