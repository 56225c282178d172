#include "cli/plot/outputs.h"

#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/terminal.h"
#include "common/text.h"
#include "report/plot/data_file.h"
#include "report/plot/gnuplot.h"
#include "report/plot/layout.h"
#include "report/plot/overlay/request.h"
#include "report/plot/terminal_plot.h"

#include <stdlib.h>

static bool choose_canvas(ws_plot_outputs_t *outputs, const ws_params_t *options,
                          ws_error_t *error) {
    static const char *const ENDINGS[] = {[WS_SVG] = ".svg", [WS_PNG] = ".png", [WS_PDF] = ".pdf"};
    const int columns = (int)ws_terminal_columns(stdout), rows = (int)ws_terminal_rows(stdout);
    const char *path = outputs->picture_path;
    ws_canvas_t *canvas = &outputs->canvas;
    *canvas = (ws_canvas_t){
        .medium = !path && (outputs->data_path || outputs->script_path) ? WS_PDF : WS_TEXT,
        .columns = WS_MIN(WS_MAX((columns ? columns : 80) - 1, 40), 120),
        .rows = WS_MIN(WS_MAX((rows ? rows : 32) - 6, 16), 40),
        .legend_position =
            (ws_legend_position_t)ws_params_integer(options, WS_PLOT_LEGEND_POSITION)};
    for (size_t i = 0; path && i < WS_COUNT_OF(ENDINGS); i++)
        if (ws_text_ends_with(path, ENDINGS[i]))
            canvas->medium = (ws_medium_t)i;
    if (path && canvas->medium == WS_TEXT)
        return ws_fail(error, "%.300s: a plot's name ends in .svg, .png or .pdf", path);
    const char *size = ws_plot_option(options, WS_PLOT_SIZE),
               *font = ws_plot_option(options, WS_PLOT_FONT);
    if ((size && !ws_canvas_set_size(canvas, size, error)) ||
        (font && !ws_canvas_set_font(canvas, font, error)))
        return false;
    if ((size || font) && canvas->medium == WS_TEXT)
        fprintf(stderr, "warning: --size and --font do not apply to the terminal; give -o FILE\n");
    return true;
}

static bool is_an_overlay(ws_file_info_t file, const ws_params_t *options) {
    char *lines = ws_strdup(ws_params_text(options, WS_PLOT_OVERLAY));
    bool is_one = false;
    for (char *rest = lines; rest && !is_one;) {
        ws_overlay_request_t request;
        ws_error_t told_later;
        ws_overlay_request_parse(&request, strsep(&rest, "\n"), &told_later);
        is_one = ws_file_is_same(file, ws_file_info(request.path));
        free(request.path);
    }
    free(lines);
    return is_one;
}

static bool may_write(const char *path, const ws_params_t *options, const char *database_path,
                      ws_error_t *error) {
    if (!path)
        return true;
    const ws_file_info_t file = ws_file_info(path);
    if (ws_file_is_same(file, ws_file_info(database_path)))
        return ws_fail(error, "%.300s is the database; choose another name", path);
    if (is_an_overlay(file, options))
        return ws_fail(error, "%.300s is an overlay; choose another name", path);
    return ws_file_can_be_replaced(path, error);
}

// --data is easily taken for the option that reads a file of measurements.
static bool holds_other_data(const char *path) {
    static const char START[] = "curve,kind,";
    char start[sizeof START] = "";
    FILE *file = ws_file_info(path).kind == WS_REGULAR_FILE ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    const size_t length = fread(start, 1, strlen(START), file);
    fclose(file);
    return length > 0 && strcmp(start, START) != 0;
}

bool ws_plot_outputs_choose(ws_plot_outputs_t *outputs, const ws_params_t *options,
                            const char *database_path, ws_error_t *error) {
    const char *data = ws_plot_option(options, WS_PLOT_DATA),
               *script = ws_plot_option(options, WS_PLOT_SCRIPT);
    *outputs = (ws_plot_outputs_t){.picture_path = ws_plot_option(options, WS_PLOT_OUTPUT),
                                   .data_path = data,
                                   .script_path = script};
    if (data && !ws_text_ends_with(data, ".csv"))
        return ws_fail(error, "%.300s: the name for --data ends in .csv", data);
    if (script && !ws_text_ends_with(script, ".gp") && !ws_text_ends_with(script, ".gnuplot") &&
        !ws_text_ends_with(script, ".plt"))
        return ws_fail(error, "%.300s: the name for --script ends in .gp, .gnuplot or .plt",
                       script);
    return choose_canvas(outputs, options, error) &&
           may_write(outputs->picture_path, options, database_path, error) &&
           may_write(data, options, database_path, error) &&
           may_write(script, options, database_path, error) &&
           (!data || !holds_other_data(data) ||
            ws_fail(error,
                    "%.300s holds other data, which --data would replace; remove it first, or draw "
                    "it with --overlay",
                    data));
}

bool ws_plot_outputs_fit(const ws_plot_outputs_t *outputs, const ws_chart_t *chart,
                         ws_error_t *error) {
    return (!outputs->picture_path && !outputs->script_path) ||
           ws_picture_check_fit(chart, &outputs->canvas, error);
}

// Without -o, the script draws a PDF with its own name.
static void put_script(FILE *to, const ws_plot_outputs_t *outputs, const ws_chart_t *chart) {
    const char *path = outputs->picture_path ? outputs->picture_path : outputs->script_path;
    const char *file = strrchr(path, '/') ? strrchr(path, '/') + 1 : path,
               *ending = strrchr(file, '.');
    ws_caption_t name = {0};
    ws_caption_append(&name, "%.*s%s", (int)(ending - file), file,
                      outputs->picture_path ? ending : ".pdf");
    ws_script_write_for_user(to, chart, outputs->canvas, name.text);
    ws_caption_clear(&name);
}

static bool write_text(const char *path, const ws_plot_outputs_t *outputs, const ws_chart_t *chart,
                       ws_error_t *error) {
    if (!path)
        return true;
    char *text = NULL;
    size_t length = 0;
    FILE *memory = ws_text_stream_open(&text, &length);
    if (path == outputs->data_path)
        ws_chart_write_csv(memory, chart);
    else
        put_script(memory, outputs, chart);
    ws_text_stream_close(memory);
    const bool ok = ws_file_replace(path, (ws_reader_t){(const uint8_t *)text, length}, error);
    free(text);
    return ok;
}

bool ws_plot_outputs_write(const ws_plot_outputs_t *outputs, const ws_chart_t *chart,
                           ws_error_t *error) {
    if (!write_text(outputs->data_path, outputs, chart, error) ||
        !write_text(outputs->script_path, outputs, chart, error))
        return false;
    if (!outputs->picture_path && outputs->canvas.medium != WS_TEXT)
        return true;
    ws_buffer_t picture = {0};
    bool ok = ws_gnuplot_draw(chart, outputs->canvas, &picture, error);
    if (ok && outputs->picture_path) {
        ok = ws_file_replace(outputs->picture_path, ws_reader_of(&picture), error);
    } else if (ok) {
        ws_buffer_append_text(&picture, "");
        ws_terminal_plot_print(stdout, chart, &outputs->canvas, (char *)picture.bytes);
    }
    ws_buffer_clear(&picture);
    return ok;
}
