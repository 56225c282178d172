#include "cli/databases.h"

#include "cli/shared/selection.h"
#include "cli/shared/targets.h"
#include "report/render.h"

int ws_databases_format(void) {
    return WS_DATABASE_FORMAT;
}

static bool print(void *context, FILE *to, ws_database_t *database, const ws_selection_t *selection,
                  ws_error_t *error) {
    const ws_export_options_t *options = context;
    if (options->form != WS_VERB_THRESHOLDS_CSV && options->form != WS_VERB_THRESHOLDS_JSON)
        return ws_render(to, database, selection, options->form, error);
    ws_wanted_targets_t wanted = {.figure = options->target_of};
    return ws_targets_parse(options->targets, wanted.values, &wanted.count, error) &&
           ws_render_thresholds(to, database, selection, &wanted,
                                options->form == WS_VERB_THRESHOLDS_JSON, error);
}

ws_exit_t ws_databases_export(const char *path, const ws_export_options_t *options,
                              ws_error_t *error) {
    return ws_print_selection(path, options->sweeps, options->where, print, (void *)options, error);
}
