#include "coordinator/job/figures.h"

#include "common/interval.h"
#include "common/memory.h"
#include "waveform/runtime/estimates.h"

#include <math.h>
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

static void add_standard(list_t *list, const ws_point_t *point, const ws_cell_t *tally) {
    const uint64_t frames = tally[WS_FRAMES].count, frame_errors = tally[WS_FRAME_ERRORS].count;
    const uint64_t bits = tally[WS_BITS].count, bit_errors = tally[WS_BIT_ERRORS].count;
    ws_interval_t fer = ws_fer_interval(tally);
    ws_interval_t ber = ws_ber_interval(tally, point->shape.burst_bits);
    if (point->shape.replicas > 0) {
        fer = ws_replica_rate_interval(fer,
                                       tally + ws_layout_moments(&point->layout, WS_ESTIMATE_FER));
        ber = ws_replica_rate_interval(ber,
                                       tally + ws_layout_moments(&point->layout, WS_ESTIMATE_BER));
    }
    add_count(list, "frames", frames);
    add_count(list, "frame_errors", frame_errors);
    add_interval(list, "fer", fer);
    add_count(list, "bits", bits);
    add_count(list, "bit_errors", bit_errors);
    add_interval(list, "ber", ber);
    for (size_t i = 0; i < list->count; i++)
        list->figures[i].is_standard = true;
}

ws_figure_t *ws_figures_new(const ws_point_t *point, const ws_cell_t *tally, size_t *count) {
    const ws_model_t *model = point->model;
    list_t list = {0};
    add_standard(&list, point, tally);
    double *values = ws_estimates_new(model, point->params, &point->layout, tally);
    for (size_t i = WS_STANDARD_ESTIMATES; i < ws_estimate_count(model); i++) {
        const ws_estimate_name_t name = ws_estimate_name(model, i);
        if (point->shape.replicas == 0) {
            add(&list, name.text, "", values[i]);
            continue;
        }
        const size_t moments = ws_estimate_moments(model, &point->layout, i);
        ws_interval_t interval = moments > 0 ? ws_replica_interval(values[i], tally + moments)
                                             : (ws_interval_t){NAN, NAN, NAN};
        if (!name.is_signed && interval.value >= 0 && interval.low < 0)
            interval.low = 0;
        add_interval(&list, name.text, interval);
    }
    free(values);
    *count = list.count;
    return list.figures;
}
