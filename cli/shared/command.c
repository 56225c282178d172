#include "cli/shared/command.h"

#include "cli/shared/repeats.h"
#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/text.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OPERAND = 1, HELP = 'h', FIRST_OPTION = 256 };

// Every command needs descriptors for a database with its log, its index and a temporary file.
enum { FEWEST_DESCRIPTORS = 4 };

static bool is_flag(const ws_param_t *param) {
    return param->choices && !*param->choices[0];
}

bool ws_describe_param(const char *prefix, const ws_param_t *params, size_t index, char *text,
                       size_t size) {
    const ws_param_t *param = &params[index];
    const char *default_text = param->default_text ? param->default_text : param->default_help;
    const bool adds_up = *prefix && ws_option_adds_up(param);
    if (is_flag(param) || (param->type == WS_PARAM_TEXT && *prefix && !default_text && !adds_up))
        return false;
    *text = '\0';
    ws_param_describe_values(param, text, size);
    if (default_text)
        ws_text_append(text, size, "; default: %s", default_text);
    if (adds_up)
        ws_text_append(text, size, "; repeats add up");
    if (param->needs) {
        ws_text_append(text, size, "; only with ");
        ws_param_describe_needs(params, index, text, size);
    }
    return true;
}

void ws_print_param(const char *prefix, const ws_param_t *params, size_t index) {
    enum { LONGEST_LINE = 200, WRAPPED_LINE = 80 };
    char name[64], values[4096];
    snprintf(name, sizeof name, "%s%s", prefix, params[index].name);
    printf("  %-18s %s\n", name, params[index].help);
    if (!ws_describe_param(prefix, params, index, values, sizeof values))
        return;
    // A long list, such as that of the conformance tests, is broken after its commas.
    const bool is_long = strlen(values) > LONGEST_LINE;
    for (const char *rest = values; *rest;) {
        const char *comma =
            is_long && strlen(rest) > WRAPPED_LINE ? strstr(rest + WRAPPED_LINE, ", ") : NULL;
        const size_t length = comma ? (size_t)(comma + 1 - rest) : strlen(rest);
        printf("  %-18s   %.*s\n", "", (int)length, rest);
        rest += length + (comma != NULL);
    }
}

static void print_help(const ws_command_t *command) {
    printf("usage: wavesweep %s %s\n\n%s\n", command->name, command->usage, command->details);
    if (command->option_count > 0)
        printf("\noptions:\n");
    for (size_t i = 0; i < command->option_count; i++)
        if (command->options[i].help)
            ws_print_param("--", command->options, i);
}

// A plot's captions may be empty, and of any length.
static bool is_caption(const char *name) {
    return strcmp(name, "title") == 0 || ws_text_ends_with(name, "label");
}

// `text` is NULL for a flag. The options have no defaults yet, so what is set has been given.
static bool set_option(ws_params_t *options, size_t index, const char *text, ws_error_t *error) {
    if (!text) {
        ws_params_set_integer(options, index, 0);
        return true;
    }
    if (!*text && strcmp(ws_params_description(options)[index].name, "where") == 0)
        return true; // a script's list of conditions may be empty
    const char *name = ws_params_description(options)[index].name;
    if (!ws_params_is_set(options, index) &&
        (is_caption(name) || (!*text && strcmp(name, "legend") == 0))) {
        ws_params_set_text(options, index, text);
        return true;
    }
    return ws_params_is_set(options, index) ? ws_option_repeat(options, index, text, error)
                                            : ws_params_parse(options, index, text, error);
}

static bool check_alternatives(const ws_command_t *command, const ws_params_t *options,
                               ws_error_t *error) {
    for (size_t i = 0; i < command->option_count; i++) {
        const char *other = command->options[i].instead_of;
        const int index =
            other ? ws_param_find(command->options, command->option_count, other) : -1;
        if (index >= 0 && ws_params_is_set(options, i) && ws_params_is_set(options, (size_t)index))
            return ws_fail(error, "give --%s or --%s, not both", other, command->options[i].name);
    }
    return true;
}

static struct option *known_options_new(const ws_command_t *command) {
    size_t kept = 0;
    while (command->abbreviations && command->abbreviations[2 * kept])
        kept++;
    struct option *known = ws_alloc(command->option_count + kept + 2, sizeof *known);
    known[0] = (struct option){"help", no_argument, NULL, HELP};
    for (size_t i = 0; i < command->option_count; i++)
        known[i + 1] =
            (struct option){command->options[i].name,
                            is_flag(&command->options[i]) ? no_argument : required_argument, NULL,
                            FIRST_OPTION + (int)i};
    for (size_t i = 0; i < kept; i++) {
        const char *const *pair = &command->abbreviations[2 * i];
        struct option *added = &known[1 + command->option_count + i];
        *added = known[1 + ws_param_find(command->options, command->option_count, pair[1])];
        added->name = pair[0];
    }
    return known;
}

static bool parse(const ws_command_t *command, int argc, char **argv, ws_params_t *options,
                  ws_arguments_t *arguments, bool *wants_help, ws_error_t *error) {
    struct option *known = known_options_new(command);
    const int output = ws_param_find(command->options, command->option_count, "output");
    const char *letters = output < 0 ? "-:h" : "-:ho:";
    bool ok = true;
    for (int found = 0; ok && (found = getopt_long(argc, argv, letters, known, NULL)) != -1;)
        if (found == OPERAND)
            arguments->operands[arguments->operand_count++] = optarg;
        else if (found == HELP)
            *wants_help = true;
        else if (found == 'o')
            ok = set_option(options, (size_t)output, optarg, error);
        else if (found == ':')
            ok = ws_fail(error, "%s needs a value", argv[optind - 1]);
        else if (found == '?' && optopt >= FIRST_OPTION)
            ok =
                ws_fail(error, "--%s takes no value", command->options[optopt - FIRST_OPTION].name);
        else if (found == '?' && optopt && optopt != HELP)
            ok = ws_fail(error, "unknown option '-%c'", optopt);
        else if (found == '?')
            ok = ws_fail(error, "unknown option '%.60s'", argv[optind - 1]);
        else
            ok = set_option(options, (size_t)(found - FIRST_OPTION), optarg, error);
    while (optind < argc)
        arguments->operands[arguments->operand_count++] = argv[optind++];
    free(known);
    if (ok && !*wants_help && arguments->operand_count < command->min_operands)
        ok = ws_fail(error, "an argument is missing");
    if (ok && arguments->operand_count > command->max_operands)
        ok = ws_fail(error, "unexpected argument '%.60s'",
                     arguments->operands[command->max_operands]);
    ok = ok && check_alternatives(command, options, error);
    ws_params_apply_defaults(options);
    return ok;
}

ws_exit_t ws_command_main(const ws_command_t *command, int argc, char **argv, ws_error_t *error) {
    ws_params_t *options = ws_params_new(command->options, command->option_count);
    ws_arguments_t arguments = {options, ws_alloc((size_t)argc, sizeof(char *)), 0};
    bool wants_help = false;
    ws_exit_t status = WS_EXIT_DONE;
    if (!parse(command, argc, argv, options, &arguments, &wants_help, error)) {
        ws_text_append(error->text, sizeof error->text, "\nusage: wavesweep %s %s", command->name,
                       command->usage);
        status = WS_EXIT_BAD_INPUT;
    } else if (wants_help) {
        print_help(command);
    } else if (!ws_descriptors_require(FEWEST_DESCRIPTORS, error)) {
        status = WS_EXIT_FAILED;
    } else {
        status = command->run(&arguments, error);
    }
    free(arguments.operands);
    ws_params_destroy(options);
    return status;
}
