#include "cli/databases.h"

#include "cli/shared/selection.h"
#include "report/render.h"

int ws_databases_format(void) {
    return WS_DATABASE_FORMAT;
}

static bool print(void *form, FILE *to, ws_database_t *database, const ws_selection_t *selection,
                  ws_error_t *error) {
    return ws_render(to, database, selection, *(const ws_verb_t *)form, error);
}

ws_exit_t ws_databases_export(const char *path, const char *sweeps, const char *where,
                              ws_verb_t form, ws_error_t *error) {
    return ws_print_selection(path, sweeps, where, print, &form, error);
}
