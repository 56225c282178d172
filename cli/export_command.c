#include "cli/command.h"
#include "coordinator/results.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT, OPTION_COUNT };
enum { FORMAT_CSV, FORMAT_JSON };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [FORMAT] = {.name = "format",
                WS_CHOICES("csv", "json"),
                .default_text = "csv",
                .help = "CSV with a header, or a JSON array of objects"},
};

// RFC 4180.
static void print_csv_field(FILE *to, const char *text, bool is_first) {
    const bool needs_quotes = strpbrk(text, ",\"\r\n") != NULL;
    fprintf(to, "%s%s", is_first ? "" : ",", needs_quotes ? "\"" : "");
    for (; *text; text++)
        fprintf(to, "%s%c", *text == '"' ? "\"" : "", *text);
    fprintf(to, "%s", needs_quotes ? "\"" : "");
}

static void print_csv(FILE *to, ws_results_t *results) {
    const size_t columns = ws_results_column_count(results);
    for (size_t i = 0; i < columns; i++)
        print_csv_field(to, ws_results_name(results, i), i == 0);
    fprintf(to, "\n");
    while (ws_results_next(results)) {
        for (size_t i = 0; i < columns; i++)
            print_csv_field(to, ws_results_value(results, i).text, i == 0);
        fprintf(to, "\n");
    }
}

static void print_json_string(FILE *to, const char *text) {
    fprintf(to, "\"");
    for (; *text; text++)
        if ((unsigned char)*text < ' ')
            fprintf(to, "\\u%04x", (unsigned)*text);
        else
            fprintf(to, "%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
    fprintf(to, "\"");
}

static void print_json(FILE *to, ws_results_t *results) {
    fprintf(to, "[");
    for (size_t row = 0; ws_results_next(results); row++) {
        fprintf(to, "%s\n  {", row ? "," : "");
        for (size_t i = 0; i < ws_results_column_count(results); i++) {
            const ws_value_t value = ws_results_value(results, i);
            fprintf(to, "%s", i ? ", " : "");
            print_json_string(to, ws_results_name(results, i));
            fprintf(to, ": ");
            if (value.is_number || !*value.text)
                fprintf(to, "%s", value.is_number ? value.text : "null");
            else
                print_json_string(to, value.text);
        }
        fprintf(to, "}");
    }
    fprintf(to, "\n]\n");
}

static ws_exit_t export_to(FILE *to, const ws_arguments_t *arguments, ws_error_t *error) {
    ws_database_t *database = ws_database_open_reader(arguments->operands[0], error);
    ws_results_t *results = database ? ws_results_new(database, error) : NULL;
    ws_exit_t status = WS_EXIT_BAD_INPUT;
    if (results) {
        if (ws_params_integer(arguments->options, FORMAT) == FORMAT_JSON)
            print_json(to, results);
        else
            print_csv(to, results);
        status = ws_database_is_ok(database, error) ? WS_EXIT_DONE : WS_EXIT_FAILED;
    }
    ws_results_destroy(results);
    ws_database_close(database);
    return status;
}

// The text is gathered first: a database held open for a pager would keep a run from starting.
static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    char *text = NULL;
    size_t length = 0;
    FILE *memory = open_memstream(&text, &length);
    ws_exit_t status = memory ? export_to(memory, arguments, error) : WS_EXIT_FAILED;
    const bool is_whole = memory && !ferror(memory);
    if ((memory && fclose(memory) != 0) || !is_whole) {
        ws_error_set(error, NULL, "out of memory");
        status = WS_EXIT_FAILED;
    }
    if (status == WS_EXIT_DONE)
        fwrite(text, 1, length, stdout);
    free(text);
    return status;
}

const ws_command_t ws_export_command = {
    .name = "export",
    .usage = "DB [--format csv|json]",
    .summary = "print a database's latest sweep as CSV or JSON",
    .details = "Prints the latest sweep, one row for each point. It also works during a run.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
