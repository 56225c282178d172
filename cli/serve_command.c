#include "bridge/code.h"
#include "cli/render_command.h"
#include "cli/shared/farm_options.h"
#include "common/os/memory_limit.h"
#include "common/os/signals.h"
#include "coordinator/service/requests.h"
#include "report/status_text.h"

enum { ACCEPT_MODELS = WS_FARM_OPTION_COUNT, OPTION_COUNT };

// The longest that a reader on a network file system may delay the last commit.
enum { LAST_COMMIT_MS = 1000 };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    WS_FARM_OPTIONS,
    [ACCEPT_MODELS] = WS_ACCEPT_MODELS_OPTION("of any holder of a client's key, as this user"),
};

static void tell(void *context, const char *text) {
    (void)context;
    fprintf(stderr, "%s\n", text);
}

static void print_for_old_client(FILE *to, const ws_farm_status_t *status, bool is_overview) {
    if (is_overview)
        ws_print_farm_status(to, status, false);
    else
        ws_print_sweep_status(to, status, false);
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    if (!ws_params_is_set(arguments->options, WS_FARM_LISTEN)) {
        ws_error_set(error, NULL, "this needs --listen HOST:PORT and --key coordinator.key");
        return WS_EXIT_BAD_INPUT;
    }
    if (ws_params_is_set(arguments->options, ACCEPT_MODELS))
        ws_code_set_policy(WS_CODE_ACCEPTED);
    ws_catch_stop_signals();
    ws_memory_spare_address_space();
    const ws_notices_t notices = {tell, NULL};
    ws_farm_t *farm = ws_farm_of_options(arguments->options, 0, notices, error);
    if (!farm)
        return ws_exit_of_error(error);
    ws_service_t *service = ws_service_new(farm, ws_memory_for_sweeps_bytes(), notices);
    const ws_requests_settings_t settings = {
        ws_render_exporter(ws_params_text(arguments->options, WS_FARM_DB)), print_for_old_client};
    ws_requests_t *requests = ws_requests_new(farm, service, &settings);
    bool ok = true;
    while (ok && !ws_stop_signal) {
        ok = ws_farm_step(farm, ws_service_step(service), error);
        ws_requests_tidy(requests);
    }
    ws_requests_destroy(requests);
    ws_service_destroy(service);
    ok = ws_database_commit_last(ws_farm_database(farm), LAST_COMMIT_MS, error) && ok;
    ws_farm_destroy(farm);
    return ok ? ws_exit_of_daemon() : WS_EXIT_FAILED;
}

const ws_command_t ws_serve_command = {
    .name = "serve",
    .usage = "--listen HOST:PORT --key FILE [--db FILE] [--workers N] [--accept-models]",
    .summary = "be a team's standing coordinator",
    .details =
        "Keeps a queue of sweeps in the database and shares the workers fairly among them.\n"
        "Clients use 'wavesweep submit', 'status', 'cancel' and 'export'. It runs until it is\n"
        "stopped, and goes on from there when it is started again.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .run = run,
};
