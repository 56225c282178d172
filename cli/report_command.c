#include "bridge/code.h"
#include "cli/plot/options.h"
#include "cli/shared/selection.h"
#include "common/memory.h"
#include "report/output_file.h"
#include "report/page/page.h"
#include "sweep/axis.h"

#include <stdlib.h>

enum {
    OUTPUT,
    TARGET_BER,
    TARGET_FER,
    LIMITS,
    WHERE,
    SWEEP,
    REFRESH_S,
    ACCEPT_MODELS,
    OPTION_COUNT
};

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [OUTPUT] = {.name = "output",
                .type = WS_PARAM_TEXT,
                .default_text = "report.html",
                .help = "or -o: the page"},
    [TARGET_BER] = {.name = "target-ber",
                    .type = WS_PARAM_TEXT,
                    .default_text = "1e-3,1e-4,1e-5",
                    .help = "the BERs for which each curve's SNR is given"},
    [TARGET_FER] = {.name = "target-fer",
                    .type = WS_PARAM_TEXT,
                    .default_text = "0.1,0.01,0.001",
                    .help = "the same for the FER"},
    [LIMITS] = WS_LIMITS_OPTION,
    [WHERE] = WS_WHERE_OPTION,
    [SWEEP] = WS_SWEEPS_OPTION,
    [ACCEPT_MODELS] = {.name = "accept-models",
                       WS_FLAG,
                       .help = "run the database's plug-ins, for their own plots and theory"},
    [REFRESH_S] = {.name = "refresh-s", .type = WS_PARAM_INTEGER, .max = 86400},
};

typedef struct {
    ws_page_options_t options;
    ws_page_t *page;
} report_t;

static bool read_page(void *context, ws_database_t *database, const ws_selection_t *selection,
                      ws_error_t *error) {
    report_t *report = context;
    report->page = ws_page_new(database, selection, &report->options, error);
    return report->page != NULL;
}

static bool write_page(const ws_page_t *page, const char *path, ws_error_t *error) {
    char *text = NULL;
    size_t length = 0;
    FILE *memory = ws_text_stream_open(&text, &length);
    bool ok = ws_page_write(page, memory, error);
    ws_text_stream_close(memory);
    ok = ok && ws_file_replace(path, (ws_reader_t){(uint8_t *)text, length}, error);
    free(text);
    return ok;
}

static bool read_targets(const ws_params_t *options, size_t option, ws_targets_t *targets,
                         ws_error_t *error) {
    const ws_param_t rate = {OPTIONS[option].name, WS_PARAM_REAL, .min = 1e-15, .max = 0.999};
    ws_axis_t axis;
    const bool ok =
        ws_axis_parse(&axis, &rate, ws_params_text(options, option), error) &&
        (axis.count <= WS_COUNT_OF(targets->rates) ||
         ws_fail(error, "--%s takes up to %zu rates", rate.name, WS_COUNT_OF(targets->rates)));
    for (size_t i = 0; ok && i < axis.count; i++)
        targets->rates[targets->count++] = strtod(axis.values[i], NULL);
    ws_axis_clear(&axis);
    return ok;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    if (ws_params_is_set(options, ACCEPT_MODELS))
        ws_code_set_policy(WS_CODE_ACCEPTED);
    const char *path = ws_params_text(options, OUTPUT);
    report_t report = {.options = {.name = basename(arguments->operands[0]),
                                   .refresh_s = (int)ws_params_integer(options, REFRESH_S)}};
    if (!ws_check_report_path(path, error) ||
        !read_targets(options, TARGET_BER, &report.options.bers, error) ||
        !read_targets(options, TARGET_FER, &report.options.fers, error) ||
        !ws_limit_request_parse(&report.options.limits, ws_params_text(options, LIMITS), error))
        return WS_EXIT_BAD_INPUT;
    ws_exit_t status = ws_read_selection(arguments->operands[0], ws_params_text(options, SWEEP),
                                         ws_params_text(options, WHERE), read_page, &report, error);
    if (status == WS_EXIT_DONE)
        ws_limit_request_warn(ws_page_limits(report.page), stderr);
    if (status == WS_EXIT_DONE && !write_page(report.page, path, error))
        status = WS_EXIT_FAILED;
    ws_page_destroy(report.page);
    return status;
}

const ws_command_t ws_report_command = {
    .name = "report",
    .usage = "DB [-o FILE.html] [--target-ber RATES] [--where CONDITIONS] [--sweep IDS]",
    .summary = "write a page with a sweep's plots, table and origin",
    .details =
        "Writes one page that needs no other file: the plots, the SNR that each curve needs for\n"
        "a target error rate, the table, the sweep file, versions, digests and the workers.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
