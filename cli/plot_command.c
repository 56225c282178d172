#include "bridge/code.h"
#include "cli/shared/selection.h"
#include "common/memory.h"
#include "common/os/terminal.h"
#include "common/text.h"
#include "report/output_file.h"
#include "report/plot/frame.h"
#include "report/plot/gnuplot.h"
#include "report/plot/zeros.h"

#include <stdlib.h>

enum { OUTPUT, X, Y, WHERE, SWEEP, LOG, TITLE, ACCEPT_MODELS, OPTION_COUNT };
enum { LOG_X = 1, LOG_Y = 2 }; // the bits of a choice's position

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [OUTPUT] = {.name = "output",
                .type = WS_PARAM_TEXT,
                .default_help = "the terminal",
                .help = "or -o: FILE.svg, FILE.png or FILE.pdf"},
    [X] = {.name = "x",
           .type = WS_PARAM_TEXT,
           .default_help = "the SNR, or else the swept axis",
           .help = "a column of the export; time_s gives the time series"},
    [Y] = {.name = "y",
           .type = WS_PARAM_TEXT,
           .default_help = "what suits the model",
           .help = "columns of the export, such as ber,fer; a histogram's name gives its CDF"},
    [WHERE] = WS_WHERE_OPTION,
    [SWEEP] = WS_SWEEPS_OPTION,
    [ACCEPT_MODELS] = {.name = "accept-models",
                       WS_FLAG,
                       .help = "run the database's plug-ins, for their own plots and theory"},
    [LOG] = {.name = "log",
             WS_CHOICES("none", "x", "y", "xy"),
             .default_help = "that of an error rate, and of a CDF that spans decades",
             .help = "the logarithmic axes"},
    [TITLE] = {.name = "title",
               .type = WS_PARAM_TEXT,
               .default_help = "what the curves have in common",
               .help = "above the plot"},
};

typedef struct {
    ws_wish_t wish;
    ws_purpose_t purpose;
    ws_chart_t chart;
} plot_t;

static bool make_chart(void *context, ws_database_t *database, const ws_selection_t *selection,
                       ws_error_t *error) {
    plot_t *plot = context;
    ws_sheet_t sheet, part = {0};
    bool ok = ws_sheet_read(&sheet, database, selection, error);
    const bool is_parted =
        ok && !*plot->wish.x && !*plot->wish.y && ws_sheet_part(&sheet, 0, &part);
    ok = ok && ws_chart_make(&plot->chart, database, is_parted ? &part : &sheet, plot->wish,
                             plot->purpose, error);
    if (ok && is_parted && part.row_count < sheet.row_count)
        fprintf(stderr,
                "warning: %zu points are left out, since their model has other axes; choose "
                "them with --where model=NAME\n",
                sheet.row_count - part.row_count);
    free(part.rows);
    ws_sheet_clear(&sheet);
    return ok;
}

static bool choose_canvas(const char *path, ws_canvas_t *canvas, ws_error_t *error) {
    static const char *const ENDINGS[] = {[WS_SVG] = ".svg", [WS_PNG] = ".png", [WS_PDF] = ".pdf"};
    const int columns = (int)ws_terminal_columns(stdout), rows = (int)ws_terminal_rows(stdout);
    *canvas = (ws_canvas_t){WS_TEXT, WS_MIN(WS_MAX((columns ? columns : 80) - 1, 40), 120),
                            WS_MIN(WS_MAX((rows ? rows : 32) - 6, 16), 40)};
    for (size_t i = 0; i < WS_COUNT_OF(ENDINGS); i++)
        if (ws_text_ends_with(path, ENDINGS[i]))
            canvas->medium = (ws_medium_t)i;
    return !*path || canvas->medium != WS_TEXT ||
           ws_fail(error, "%.300s: a plot's name ends in .svg, .png or .pdf", path);
}

static void print_picture(const ws_chart_t *chart, ws_buffer_t *picture) {
    printf("%s%s%s\n", chart->y_label.text, *chart->title.text ? "; " : "", chart->title.text);
    ws_buffer_append_text(picture, "");
    for (char *rest = (char *)picture->bytes; rest;) {
        char *line = strsep(&rest, "\n");
        ws_text_blank_controls(line);
        if (*ws_text_trim(line)) // which cuts the end in place
            puts(line);
    }
    ws_print_text_legend(stdout, chart);
}

static void warn_of_gaps(const ws_chart_t *chart) {
    size_t hidden = 0;
    for (size_t i = 0; chart->kind != WS_CHART_OF_CDFS && i < chart->curve_count; i++)
        for (size_t j = 0; j < chart->curves[i].marks.count; j++) {
            const ws_mark_t *mark = &chart->curves[i].marks.items[j];
            hidden += !ws_is_shown(chart, mark) && !ws_is_bound(chart, mark);
        }
    if (hidden > 0)
        fprintf(stderr, "warning: points at 0 or below have no place on a log axis: %zu\n", hidden);
    if (chart->empty_count > 0)
        fprintf(stderr, "warning: curves without values for these axes are left out: %zu\n",
                chart->empty_count);
}

static bool draw(ws_chart_t *chart, const ws_params_t *options, ws_canvas_t canvas,
                 ws_error_t *error) {
    if (chart->curve_count == 0 && !ws_params_is_set(options, Y))
        return ws_fail(error, "no point has a result to draw yet");
    if (chart->curve_count == 0)
        return ws_fail(error, "no point has a value for '%s' yet",
                       chart->kind == WS_CHART_OF_CDFS ? chart->x_label.text : chart->y_label.text);
    if (ws_params_is_set(options, LOG)) {
        chart->is_log_x = ws_params_integer(options, LOG) & LOG_X && chart->category_count == 0;
        chart->is_log_y = ws_params_integer(options, LOG) & LOG_Y;
        if (ws_params_integer(options, LOG) & LOG_X && !chart->is_log_x)
            fprintf(stderr, "warning: --log leaves the x axis as it is, since it has no numbers\n");
    }
    if (ws_params_is_set(options, TITLE))
        snprintf(chart->title.text, sizeof chart->title.text, "%s", ws_params_text(options, TITLE));
    ws_text_blank_controls(chart->title.text);
    ws_chart_set_zeros_aside(chart);
    warn_of_gaps(chart);
    ws_buffer_t picture = {0};
    bool ok = ws_gnuplot_draw(chart, canvas, &picture, error);
    if (ok && canvas.medium == WS_TEXT)
        print_picture(chart, &picture);
    else if (ok)
        ok = ws_file_replace(ws_params_text(options, OUTPUT), ws_reader_of(&picture), error);
    ws_buffer_clear(&picture);
    return ok;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    if (ws_params_is_set(options, ACCEPT_MODELS))
        ws_code_set_policy(WS_CODE_ACCEPTED);
    ws_canvas_t canvas;
    if (!choose_canvas(ws_params_text(options, OUTPUT), &canvas, error))
        return WS_EXIT_BAD_INPUT;
    if (strlen(ws_params_text(options, TITLE)) >= sizeof(ws_caption_t)) {
        ws_error_set(error, NULL, "--title takes at most %zu bytes", sizeof(ws_caption_t) - 1);
        return WS_EXIT_BAD_INPUT;
    }
    plot_t plot = {.wish = {ws_params_text(options, X), ws_params_text(options, Y)},
                   .purpose = canvas.medium == WS_TEXT ? WS_FOR_TERMINAL : WS_FOR_PICTURE};
    ws_exit_t status = ws_read_selection(arguments->operands[0], ws_params_text(options, SWEEP),
                                         ws_params_text(options, WHERE), make_chart, &plot, error);
    if (status == WS_EXIT_DONE && !draw(&plot.chart, options, canvas, error))
        status = ws_exit_of_error(error);
    ws_chart_clear(&plot.chart);
    return status;
}

const ws_command_t ws_plot_command = {
    .name = "plot",
    .usage = "DB [-o FILE] [--x COLUMN] [--y COLUMN] [--where CONDITIONS] [--sweep IDS]",
    .summary = "draw a sweep's curves, in a file or in the terminal",
    .details =
        "Draws the picture that suits the sweep, through gnuplot: error rates against the SNR,\n"
        "throughput against the swept axis, or a network's CDFs. It also works during a run.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
