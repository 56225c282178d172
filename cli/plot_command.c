#include "bridge/code.h"
#include "cli/plot/adjusting.h"
#include "cli/plot/outputs.h"
#include "cli/shared/selection.h"
#include "cli/shared/targets.h"
#include "report/plot/choice.h"
#include "report/plot/limits/lines.h"
#include "report/thresholds/threshold_chart.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    ws_wish_t wish;
    ws_wanted_targets_t targets;
    ws_purpose_t purpose;
    ws_limit_request_t limits;
    ws_chart_t chart;
} plot_t;

// The normal approximation is of the FER, which then takes the place of a default BER.
static bool make_with_limits(plot_t *plot, ws_database_t *database, const ws_sheet_t *sheet,
                             ws_error_t *error) {
    ws_wish_t wish = plot->wish;
    const ws_model_t *model = sheet->rows[0]->model;
    if (!*wish.y && plot->limits.kinds[WS_LIMIT_NORMAL].is_wanted && model &&
        model->describe_link && strcmp(ws_best_y(database, sheet, wish.x), "ber") == 0)
        wish.y = "fer";
    if (!ws_chart_make(&plot->chart, database, sheet, wish, plot->purpose, error))
        return false;
    ws_chart_add_limits(&plot->chart, database, &plot->limits);
    return true;
}

static bool make_chart(void *context, ws_database_t *database, const ws_selection_t *selection,
                       ws_error_t *error) {
    plot_t *plot = context;
    ws_sheet_t sheet, part = {0};
    bool ok = ws_sheet_read(&sheet, database, selection, error);
    if (ok && ws_wants_threshold_chart(&sheet, database, plot->wish, &plot->targets)) {
        ok = ws_threshold_chart_make(&plot->chart, &sheet, database, plot->wish, &plot->targets,
                                     plot->purpose, error);
        ws_sheet_clear(&sheet);
        return ok;
    }
    const bool is_parted =
        ok && !*plot->wish.x && !*plot->wish.y && ws_sheet_part(&sheet, 0, &part);
    ok = ok && make_with_limits(plot, database, is_parted ? &part : &sheet, error);
    if (ok && is_parted && part.row_count < sheet.row_count)
        fprintf(stderr,
                "warning: %zu points are left out, since their model has other axes; choose "
                "them with --where model=NAME or channel=NAME\n",
                sheet.row_count - part.row_count);
    free(part.rows);
    ws_sheet_clear(&sheet);
    return ok;
}

static bool has_curves(const plot_t *plot, ws_error_t *error) {
    const ws_chart_t *chart = &plot->chart;
    if (chart->curve_count > 0)
        return true;
    if (!*plot->wish.y)
        return ws_fail(error, "no point has a result to draw yet");
    return ws_fail(error, "no point has a value for '%s' yet",
                   chart->kind == WS_CHART_OF_CDFS ? chart->x_label.text : chart->y_label.text);
}

static ws_exit_t draw(plot_t *plot, const ws_params_t *options, const ws_plot_outputs_t *outputs,
                      ws_error_t *error) {
    if (!has_curves(plot, error))
        return ws_exit_of_error(error);
    ws_limit_request_warn(&plot->limits, stderr);
    if (!ws_adjust_chart(&plot->chart, options, error) ||
        !ws_plot_outputs_fit(outputs, &plot->chart, error))
        return WS_EXIT_BAD_INPUT;
    return ws_plot_outputs_write(outputs, &plot->chart, error) ? WS_EXIT_DONE
                                                               : ws_exit_of_error(error);
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    const char *database_path = arguments->operands[0];
    if (ws_params_is_set(options, WS_PLOT_ACCEPT_MODELS))
        ws_code_set_policy(WS_CODE_ACCEPTED);
    ws_plot_outputs_t outputs;
    if (!ws_plot_outputs_choose(&outputs, options, database_path, error))
        return WS_EXIT_BAD_INPUT;
    plot_t plot = {.wish = {ws_params_text(options, WS_PLOT_X), ws_params_text(options, WS_PLOT_Y)},
                   .purpose = outputs.canvas.medium == WS_TEXT ? WS_FOR_TERMINAL : WS_FOR_PICTURE};
    plot.targets.figure = ws_params_text(options, WS_PLOT_TARGET_OF);
    if (!ws_targets_parse(ws_params_text(options, WS_PLOT_TARGET), plot.targets.values,
                          &plot.targets.count, error) ||
        !ws_limit_request_parse(&plot.limits, ws_params_text(options, WS_PLOT_LIMITS), error))
        return WS_EXIT_BAD_INPUT;
    ws_exit_t status =
        ws_read_selection(database_path, ws_params_text(options, WS_PLOT_SWEEP),
                          ws_params_text(options, WS_PLOT_WHERE), make_chart, &plot, error);
    if (status == WS_EXIT_DONE)
        status = draw(&plot, options, &outputs, error);
    ws_chart_clear(&plot.chart);
    return status;
}

const ws_command_t ws_plot_command = {
    .name = "plot",
    .usage = "DB [-o FILE] [--x COLUMN] [--y COLUMN] [--where CONDITIONS] [--sweep IDS]",
    .summary = "draw a sweep's curves, in a file or in the terminal",
    .details =
        "Draws the picture that suits the sweep, through gnuplot: error rates against the SNR,\n"
        "throughput against the swept axis, or a network's CDFs. It also works during a run.\n"
        "For a paper it takes a size, a font and labels, and overlays points from CSV files.",
    .options = ws_plot_options,
    .option_count = WS_PLOT_OPTION_COUNT,
    .abbreviations =
        (const char *const[]){"l", "log", "o", "output", "s", "sweep", "t", "title", NULL},
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
