#include "cli/shared/selection.h"

#include "common/memory.h"
#include "coordinator/store/catalog.h"
#include "sweep/axis.h"
#include "sweep/text_file.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

static bool parse_ids(ws_database_t *database, const char *text, sqlite3_int64 **ids, size_t *count,
                      ws_error_t *error) {
    if (!*text)
        return true;
    if (strcasecmp(text, "all") == 0) {
        *ids = ws_catalog_sweep_ids(database, count);
        return true;
    }
    ws_axis_t axis;
    const bool ok = ws_axis_parse(&axis, &(ws_param_t)WS_SWEEP_OPTION, text, error);
    *count = ok ? axis.count : 0;
    *ids = ws_alloc(*count, sizeof **ids);
    for (size_t i = 0; i < *count; i++)
        (*ids)[i] = strtoll(axis.values[i], NULL, 10);
    ws_axis_clear(&axis);
    return ok;
}

static ws_exit_t read_selection(const char *path, const char *sweeps, const char *where,
                                bool checks_details, ws_reading_fn *read, void *context,
                                ws_error_t *error) {
    ws_database_t *database = ws_database_open_reader(path, error);
    if (!database)
        return ws_exit_of_error(error);
    sqlite3_int64 *ids = NULL;
    char *plain_where = ws_strdup(where);
    ws_text_make_plain(plain_where);
    ws_selection_t selection = {.where = plain_where};
    bool ok = parse_ids(database, sweeps, &ids, &selection.sweep_count, error);
    selection.sweep_ids = ids;
    selection.names_sweeps = selection.sweep_count > 1 || strcasecmp(sweeps, "all") == 0;
    ok = ok && (!checks_details || ws_results_are_sound(database, &selection, true, error)) &&
         read(context, database, &selection, error);
    const ws_exit_t status = !ws_database_is_ok(database, error) ? WS_EXIT_FAILED
                             : ok                                ? WS_EXIT_DONE
                                                                 : WS_EXIT_BAD_INPUT;
    ws_database_close(database);
    free(ids);
    free(plain_where);
    return status;
}

// Plots read histograms and series straight from their tables, so those are checked for damage too.
ws_exit_t ws_read_selection(const char *path, const char *sweeps, const char *where,
                            ws_reading_fn *read, void *context, ws_error_t *error) {
    return read_selection(path, sweeps, where, true, read, context, error);
}

typedef struct {
    ws_printing_fn *print;
    void *context;
    FILE *memory;
} printing_t;

static bool print_to_memory(void *context, ws_database_t *database, const ws_selection_t *selection,
                            ws_error_t *error) {
    const printing_t *printing = context;
    return printing->print(printing->context, printing->memory, database, selection, error);
}

ws_exit_t ws_print_selection(const char *path, const char *sweeps, const char *where,
                             ws_printing_fn *print, void *context, ws_error_t *error) {
    char *text = NULL;
    size_t length = 0;
    printing_t printing = {print, context, ws_text_stream_open(&text, &length)};
    const ws_exit_t status =
        read_selection(path, sweeps, where, false, print_to_memory, &printing, error);
    ws_text_stream_close(printing.memory);
    if (status == WS_EXIT_DONE)
        fwrite(text, 1, length, stdout);
    free(text);
    return status;
}
