#include "coordinator/job/point_report.h"

#include "common/memory.h"
#include "common/os/background.h"

#include <stdlib.h>

struct ws_point_report {
    const ws_point_t *point;
    ws_prefix_t prefix; // its tally is the last of the batches
    ws_batches_t batches;
    bool is_asked;
    ws_interval_t *intervals;
    ws_figure_t *figures;
    double *series;
    ws_background_t *background; // NULL unless the model is a plug-in
};

static void compute(void *context) {
    ws_point_report_t *report = context;
    const ws_point_t *point = report->point;
    size_t count = 0;
    report->intervals = ws_intervals_new(point, &report->batches, report->is_asked);
    report->figures =
        ws_figures_of_intervals(point, report->prefix.tally, report->intervals, &count);
    const ws_cell_t *cells =
        report->prefix.tally + ws_layout_offset(&point->layout, point->layout.field_count);
    for (size_t line = 0;
         report->series && line < point->shape.series_rows && !ws_background_is_abandoned(); line++)
        point->model->report_series(point->params, line, cells + line * point->shape.row_cells,
                                    report->prefix.blocks,
                                    report->series + line * point->model->series_column_count);
}

ws_point_report_t *ws_point_report_new(const ws_sweep_point_t *entry, const ws_prefix_t *prefix,
                                       const ws_prefix_source_t *source, bool has_series) {
    const ws_point_t *point = entry->point;
    const int throughput = ws_harq_throughput(point);
    ws_point_report_t *report = ws_alloc(1, sizeof *report);
    report->point = point;
    report->is_asked = throughput >= 0 && ws_sweep_asks_about(entry, (size_t)throughput);
    report->batches = (ws_batches_t){.count = 1, .ends = {prefix->blocks}};
    if (source && (report->is_asked || ws_tally_needs_batches(point, prefix->tally)))
        ws_batches_cut(&report->batches, prefix->blocks, point);
    ws_batches_load(&report->batches, &point->layout, prefix->tally, source);
    report->prefix = *prefix;
    report->prefix.tally = (ws_cell_t *)ws_batches_total(&report->batches);
    if (has_series)
        report->series =
            ws_alloc(point->shape.series_rows * point->model->series_column_count, sizeof(double));
    if (ws_model_is_plugin(point->model))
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
    ws_batches_clear(&report->batches);
    free(report->intervals);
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

ws_interval_t ws_point_report_interval(const ws_point_report_t *report, size_t figure) {
    return report->intervals[figure];
}

const double *ws_point_report_series(const ws_point_report_t *report) {
    return report->series;
}
