#include "coordinator/job/point_report.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/background.h"

#include <stdlib.h>
#include <string.h>

struct ws_point_report {
    const ws_point_t *point;
    ws_prefix_t prefix;
    ws_figure_t *figures;
    double *series;
    ws_background_t *background; // NULL unless the model is a plug-in
};

static void compute(void *context) {
    ws_point_report_t *report = context;
    const ws_point_t *point = report->point;
    size_t count = 0;
    report->figures = ws_figures_new(point, report->prefix.tally, &count);
    const ws_cell_t *cells =
        report->prefix.tally + ws_layout_offset(&point->layout, point->layout.field_count);
    for (size_t line = 0;
         report->series && line < point->shape.series_rows && !ws_background_is_abandoned(); line++)
        point->model->report_series(point->params, line, cells + line * point->shape.row_cells,
                                    report->prefix.blocks,
                                    report->series + line * point->model->series_column_count);
}

ws_point_report_t *ws_point_report_new(const ws_point_t *point, const ws_prefix_t *prefix,
                                       bool has_series) {
    ws_point_report_t *report = ws_alloc(1, sizeof *report);
    const size_t bytes = ws_layout_bytes(&point->layout);
    report->point = point;
    report->prefix = *prefix;
    report->prefix.tally = memcpy(ws_alloc(bytes, 1), prefix->tally, bytes);
    if (has_series)
        report->series =
            ws_alloc(point->shape.series_rows * point->model->series_column_count, sizeof(double));
    if (point->model->code && ws_code_is_plugin(point->model->code))
        report->background = ws_background_new(compute, report);
    else
        compute(report);
    return report;
}

void ws_point_report_destroy(ws_point_report_t *report) {
    if (!report)
        return;
    ws_background_abandon(report->background);
    ws_background_destroy(report->background);
    free(report->prefix.tally);
    free(report->figures);
    free(report->series);
    free(report);
}

bool ws_point_report_await(ws_point_report_t *report, int wait_ms) {
    return !report->background || ws_background_await(report->background, wait_ms);
}

void ws_point_report_abandon(ws_point_report_t *report) {
    ws_background_abandon(report->background);
}

const ws_prefix_t *ws_point_report_prefix(const ws_point_report_t *report) {
    return &report->prefix;
}

const ws_figure_t *ws_point_report_figures(const ws_point_report_t *report) {
    return report->figures;
}

const double *ws_point_report_series(const ws_point_report_t *report) {
    return report->series;
}
