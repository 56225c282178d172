#include "cli/databases.h"
#include "cli/shared/remote.h"
#include "cli/shared/targets.h"
#include "common/os/file_info.h"

enum { FORMAT = WS_REMOTE_OPTION_COUNT, TABLE, SWEEP, WHERE, TARGET, TARGET_OF, OPTION_COUNT };

// By table and format.
static const ws_verb_t VERBS[][2] = {{WS_VERB_CSV, WS_VERB_JSON},
                                     {WS_VERB_HISTOGRAMS_CSV, WS_VERB_HISTOGRAMS_JSON},
                                     {WS_VERB_SERIES_CSV, WS_VERB_SERIES_JSON},
                                     {WS_VERB_THRESHOLDS_CSV, WS_VERB_THRESHOLDS_JSON}};

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    WS_REMOTE_OPTIONS("client.key"),
    [FORMAT] = {.name = "format",
                WS_CHOICES("csv", "json"),
                .default_text = "csv",
                .help = "CSV with a header, or a JSON array of objects"},
    [TABLE] = {.name = "table",
               WS_CHOICES("results", "histograms", "series", "thresholds"),
               .default_text = "results",
               .help = "a row for each point, for each bin of its histograms, for each step of its "
                       "time series, or for each curve and target"},
    [SWEEP] = WS_SWEEPS_OPTION,
    [WHERE] = WS_WHERE_OPTION,
    [TARGET] = WS_TARGET_OPTION,
    [TARGET_OF] = WS_TARGET_OF_OPTION,
};

static ws_verb_t form_of(const ws_params_t *options) {
    return VERBS[ws_params_integer(options, TABLE)][ws_params_integer(options, FORMAT)];
}

static ws_exit_t fetch(ws_client_t *client, uint64_t sweep_id, const ws_params_t *options,
                       ws_error_t *error) {
    return ws_remote_print_export(client, sweep_id, form_of(options), "", error);
}

// Only digits that name no file can be a sweep's id.
static bool names_database(const ws_arguments_t *arguments) {
    const char *word = arguments->operand_count > 0 ? arguments->operands[0] : NULL;
    return word && (word[strspn(word, "0123456789")] || ws_file_name_is_taken(word));
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    const bool has_targets =
        ws_params_is_set(options, TARGET) || ws_params_is_set(options, TARGET_OF);
    if (has_targets && strcmp(ws_params_text(options, TABLE), "thresholds") != 0) {
        ws_error_set(error, NULL, "--target and --target-of need --table thresholds");
        return WS_EXIT_BAD_INPUT;
    }
    if (ws_remote_is_named(options) || (!names_database(arguments) && ws_remote_is_saved())) {
        char *id = (char *)ws_params_text(options, SWEEP);
        const bool has_option = ws_params_is_set(options, SWEEP);
        if (ws_params_is_set(options, WHERE) || has_targets) {
            ws_error_set(error, NULL, "--%s needs a database; a coordinator gives one whole sweep",
                         has_targets ? "target" : "where");
            return WS_EXIT_BAD_INPUT;
        }
        if (has_option && (strpbrk(id, ",:") || strcasecmp(id, "all") == 0)) {
            ws_error_set(error, NULL, "a coordinator gives one sweep at a time, not '%.60s'", id);
            return WS_EXIT_BAD_INPUT;
        }
        if (has_option && arguments->operand_count > 0) {
            ws_error_set(error, NULL, "give the sweep's id once, with or without --sweep");
            return WS_EXIT_BAD_INPUT;
        }
        return ws_remote_run(has_option ? &(ws_arguments_t){options, &id, 1} : arguments, fetch,
                             error);
    }
    if (arguments->operand_count == 1)
        return ws_databases_export(
            arguments->operands[0],
            &(ws_export_options_t){ws_params_text(options, SWEEP), ws_params_text(options, WHERE),
                                   ws_params_text(options, TARGET),
                                   ws_params_text(options, TARGET_OF), form_of(options)},
            error);
    ws_error_set(error, NULL, "name a database, or a coordinator with --connect and --key");
    return WS_EXIT_BAD_INPUT;
}

const ws_command_t ws_export_command = {
    .name = "export",
    .usage = "DB [--format csv|json] [--table ...] [--where CONDITIONS] [--sweep IDS]\n"
             "       wavesweep export [ID] [--connect HOST:PORT --key FILE] [--format ...] "
             "[--table ...]",
    .summary = "print a sweep's results as CSV or JSON",
    .details =
        "Prints the latest sweep of a database or of a standing coordinator, one row for each\n"
        "point. It also works during a run. Histograms and time series are there once their point\n"
        "has ended. The thresholds are where each curve crosses each target.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .abbreviations = (const char *const[]){"t", "table", "ta", "table", NULL},
    .max_operands = 1,
    .run = run,
};
