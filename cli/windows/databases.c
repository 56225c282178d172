#include "cli/databases.h"

int ws_databases_format(void) {
    return 0;
}

ws_exit_t ws_databases_export(const char *path, const ws_export_options_t *options,
                              ws_error_t *error) {
    (void)options;
    ws_error_set(error, NULL,
                 "a database such as %.300s is exported only on Linux; here, 'export' fetches a "
                 "sweep from a coordinator",
                 path);
    return WS_EXIT_BAD_INPUT;
}
