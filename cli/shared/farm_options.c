#include "cli/shared/farm_options.h"

#include "common/memory.h"
#include "common/os/machine.h"

static bool check_options(const ws_params_t *options, size_t worker_count, ws_address_t *address,
                          ws_error_t *error) {
    const bool listens = ws_params_is_set(options, WS_FARM_LISTEN);
    if (listens && !ws_params_is_set(options, WS_FARM_KEY))
        return ws_fail(error,
                       "--listen needs --key DIR/coordinator.key; 'wavesweep keygen DIR' makes it");
    if (!listens && ws_params_is_set(options, WS_FARM_KEY))
        return ws_fail(error, "--key needs --listen HOST:PORT");
    if (!listens)
        return worker_count > 0 || ws_fail(error, "--workers 0 needs --listen HOST:PORT");
    return ws_address_parse(address, ws_params_text(options, WS_FARM_LISTEN), true, error);
}

ws_farm_t *ws_farm_of_options(const ws_params_t *options, uint64_t max_workers,
                              ws_notices_t notices, ws_error_t *error) {
    ws_farm_settings_t settings = {
        .database_path = ws_params_text(options, WS_FARM_DB),
        .local_workers = ws_params_is_set(options, WS_FARM_WORKERS)
                             ? (size_t)ws_params_integer(options, WS_FARM_WORKERS)
                             : ws_core_count(),
        .key_path =
            ws_params_is_set(options, WS_FARM_KEY) ? ws_params_text(options, WS_FARM_KEY) : NULL,
    };
    if (max_workers > 0)
        settings.local_workers = WS_MIN(settings.local_workers, max_workers);
    if (check_options(options, settings.local_workers, &settings.listen, error))
        return ws_farm_new(&settings, notices, error);
    error->is_bad_input = true;
    return NULL;
}
