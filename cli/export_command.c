#include "cli/command.h"
#include "coordinator/results.h"

#include <stdio.h>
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
static void print_csv_field(const char *text, bool is_first) {
    const bool needs_quotes = strpbrk(text, ",\"\r\n") != NULL;
    printf("%s%s", is_first ? "" : ",", needs_quotes ? "\"" : "");
    for (; *text; text++)
        printf("%s%c", *text == '"' ? "\"" : "", *text);
    printf("%s", needs_quotes ? "\"" : "");
}

static void print_csv(ws_results_t *results) {
    const size_t columns = ws_results_column_count(results);
    for (size_t i = 0; i < columns; i++)
        print_csv_field(ws_results_name(results, i), i == 0);
    printf("\n");
    while (ws_results_next(results)) {
        for (size_t i = 0; i < columns; i++)
            print_csv_field(ws_results_value(results, i).text, i == 0);
        printf("\n");
    }
}

static void print_json_string(const char *text) {
    printf("\"");
    for (; *text; text++)
        if ((unsigned char)*text < ' ')
            printf("\\u%04x", (unsigned)*text);
        else
            printf("%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
    printf("\"");
}

static void print_json(ws_results_t *results) {
    printf("[");
    for (size_t row = 0; ws_results_next(results); row++) {
        printf("%s\n  {", row ? "," : "");
        for (size_t i = 0; i < ws_results_column_count(results); i++) {
            const ws_value_t value = ws_results_value(results, i);
            printf("%s", i ? ", " : "");
            print_json_string(ws_results_name(results, i));
            printf(": ");
            if (value.is_number || !*value.text)
                printf("%s", value.is_number ? value.text : "null");
            else
                print_json_string(value.text);
        }
        printf("}");
    }
    printf("\n]\n");
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    ws_database_t *database = ws_database_open_reader(arguments->operands[0], error);
    ws_results_t *results = database ? ws_results_new(database, error) : NULL;
    ws_exit_t status = WS_EXIT_BAD_INPUT;
    if (results) {
        if (ws_params_integer(arguments->options, FORMAT) == FORMAT_JSON)
            print_json(results);
        else
            print_csv(results);
        status = ws_database_is_ok(database, error) ? WS_EXIT_DONE : WS_EXIT_FAILED;
    }
    ws_results_destroy(results);
    ws_database_close(database);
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
