#include "bridge/code.h"
#include "cli/shared/selection.h"
#include "cli/shared/targets.h"
#include "report/compare/comparison.h"
#include "report/render.h"

enum { BY, OF, TARGET, FORMAT, WHERE, SWEEP, ACCEPT_MODELS, OPTION_COUNT };
enum { AS_TABLE, AS_CSV, AS_JSON };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [BY] = {.name = "by",
            .type = WS_PARAM_TEXT,
            .help = "the key in which the variants differ, such as decoder, series or sweep_id"},
    [OF] = {.name = "of",
            .type = WS_PARAM_TEXT,
            .default_help = "what the sweep asks about; with HARQ goodput, and otherwise fer",
            .help = "the figure to compare: a column of the export"},
    [TARGET] = WS_TARGET_OPTION,
    [FORMAT] = {.name = "format",
                WS_CHOICES("table", "csv", "json"),
                .default_text = "table",
                .help = "for people, or for other programs"},
    [WHERE] = WS_WHERE_OPTION,
    [SWEEP] = WS_SWEEPS_OPTION,
    [ACCEPT_MODELS] = WS_ACCEPT_MODELS_OPTION("that the database holds"),
};

static bool print(void *context, FILE *to, ws_database_t *database, const ws_selection_t *selection,
                  ws_error_t *error) {
    const ws_params_t *options = context;
    const char *by = ws_params_text(options, BY);
    const int64_t format = ws_params_integer(options, FORMAT);
    ws_wanted_targets_t wanted = {.figure = ws_params_text(options, OF)};
    ws_sheet_t results = {0}, table = {0};
    size_t lone_count = 0;
    const bool ok =
        ws_targets_parse(ws_params_text(options, TARGET), wanted.values, &wanted.count, error) &&
        ws_sheet_read(&results, database, selection, error) &&
        ws_comparison_make(&table, &lone_count, &results, database, by, &wanted, error);
    if (ok && format == AS_TABLE)
        ws_comparison_print(to, &table, by);
    else if (ok)
        ws_render_sheet(to, &table, format == AS_JSON);
    if (ok)
        ws_comparison_print_notes(format == AS_TABLE ? to : stderr, &table, lone_count);
    ws_sheet_clear(&table);
    ws_sheet_clear(&results);
    return ok;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    if (!ws_params_is_set(options, BY)) {
        ws_error_set(error, NULL, "compare needs --by KEY, such as --by decoder");
        return WS_EXIT_BAD_INPUT;
    }
    if (ws_params_is_set(options, ACCEPT_MODELS))
        ws_code_set_policy(WS_CODE_ACCEPTED);
    return ws_print_selection(arguments->operands[0], ws_params_text(options, SWEEP),
                              ws_params_text(options, WHERE), print, (void *)options, error);
}

const ws_command_t ws_compare_command = {
    .name = "compare",
    .usage = "DB --by KEY [--of COLUMN] [--target VALUES] [--format table|csv|json]\n"
             "                         [--where CONDITIONS] [--sweep IDS]",
    .summary = "say how much each variant of a sweep differs from the first",
    .details =
        "Gives each variant's difference from the first, in a figure and in dB, with 95 %\n"
        "intervals. These are narrowest if the variants have met the same noise:\n\n"
        "  wavesweep run code=wifi-ldpc decoder=sum-product,min-sum ebn0_db=1:0.2:1.6 paired=on\n"
        "  wavesweep compare results.db --by decoder\n\n"
        "A positive difference in dB means that the variant needs a higher SNR, or that it\n"
        "bears a higher crossover or erasure.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
