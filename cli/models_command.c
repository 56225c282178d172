#include "bridge/code.h"
#include "cli/shared/command.h"
#include "sweep/keys.h"
#include "sweep/own_models.h"
#include "waveform/registry.h"
#include "waveform/runtime/estimates.h"

#include <stdio.h>
#include <stdlib.h>

static void describe(const ws_model_t *model) {
    if (model->code)
        printf("%s (%s)", model->name, ws_hash_hex(ws_attachment_hash(model->code)).text);
    else
        printf("%s (revision %u)", model->name, model->revision);
    printf("%s%s\n\nkeys:\n", *model->help ? ": " : "", model->help);
    for (size_t i = 0; i < model->param_count; i++)
        ws_print_param("", model->params, i);
    if (model->stop_figure)
        printf("\nits own stop rule: precision_of=%s, unless the sweep sets frames, "
               "min_frame_errors,\nmin_bit_errors or precision_of; max_frames is %g by default\n",
               model->stop_figure, (double)ws_default_max_frames(model));
    if (ws_estimate_count(model) > WS_STANDARD_ESTIMATES)
        printf("\nits own export columns:");
    for (size_t i = WS_STANDARD_ESTIMATES; i < ws_estimate_count(model); i++)
        printf("%s %s", i > WS_STANDARD_ESTIMATES ? "," : "", ws_estimate_name(model, i).text);
    printf("%s\n", model->plan ? "; each with NAME_low and NAME_high" : "");
    size_t histograms = 0;
    for (size_t i = 0; i < model->layout.field_count; i++)
        if (model->layout.fields[i].type == WS_FIELD_HISTOGRAM)
            printf("%s %s", histograms++ ? "," : "\nits histograms (export --table histograms):",
                   model->layout.fields[i].name);
    printf("%s", histograms ? "\n" : "");
    for (size_t i = 0; i < model->series_column_count; i++)
        printf("%s %s",
               i ? "," : "\nits series (export --table series):", model->series_columns[i]);
    printf("%s", model->series_column_count ? "\n" : "");
}

static void list(void) {
    printf("models ('wavesweep models NAME' gives the keys of one):\n");
    for (const ws_model_t *const *model = ws_models; *model; model++)
        printf("  %-18s %s\n", (*model)->name, (*model)->help);
    printf("\nkeys of every sweep:\n");
    for (size_t i = 0; i < WS_SWEEP_KEY_COUNT; i++)
        ws_print_param("", ws_sweep_keys, i);
}

static bool describe_own(const char *path, ws_error_t *error) {
    char *text = ws_own_model_read(path, error);
    if (!text)
        return false;
    ws_attachment_t *code = ws_attachment_of_text(text, strlen(text));
    ws_attachment_set_name(code, path);
    ws_code_set_policy(WS_CODE_ACCEPTED);
    const ws_model_t *model = ws_own_model_open(code, error);
    if (model)
        describe(model);
    ws_attachment_release(code);
    free(text);
    return model != NULL;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    if (arguments->operand_count == 0) {
        list();
        return WS_EXIT_DONE;
    }
    if (ws_names_own_model(arguments->operands[0]))
        return describe_own(arguments->operands[0], error) ? WS_EXIT_DONE : WS_EXIT_BAD_INPUT;
    const ws_model_t *model = ws_model_find(ws_models, arguments->operands[0], error);
    if (!model)
        return WS_EXIT_BAD_INPUT;
    describe(model);
    return WS_EXIT_DONE;
}

const ws_command_t ws_models_command = {
    .name = "models",
    .usage = "[NAME | FILE.py | FILE.so]",
    .summary = "list the models, or the keys of one",
    .details = "Lists the models and the keys of every sweep, or describes the keys of one model.",
    .max_operands = 1,
    .run = run,
};
