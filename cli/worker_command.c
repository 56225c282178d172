#include "bridge/code.h"
#include "cli/shared/remote.h"
#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/lifeline.h"
#include "common/os/machine.h"
#include "common/os/process.h"
#include "common/os/restart.h"
#include "common/os/signals.h"
#include "waveform/registry.h"
#include "worker/client.h"
#include "worker/update/trial.h"

enum {
    THREADS = WS_REMOTE_OPTION_COUNT,
    NAME,
    QUIT_AFTER_S,
    ACCEPT_MODELS,
    RELEASE_KEY,
    IDLE,
    HOURS, // from here to IGNORED they need IDLE
    AWAY_S,
    MAX_LOAD,
    IGNORED,
    LOCAL, // the endpoint of the coordinator that started it
    OPTION_COUNT
};

enum { DEFAULT_AWAY_S = 300 };
enum { SPARE_DESCRIPTORS = 8 }; // for the pool, and to read the signs of an idle machine
static const double DEFAULT_MAX_LOAD = 0.5;

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    WS_REMOTE_OPTIONS("worker.key"),
    [THREADS] = {.name = "threads",
                 .type = WS_PARAM_INTEGER,
                 .min = 1,
                 .max = WS_MAX_THREADS,
                 .default_help = "one for each core",
                 .help = "compute threads"},
    [NAME] = {.name = "name",
              .type = WS_PARAM_TEXT,
              .default_help = "the host name",
              .help = "the machine's name in reports"},
    [QUIT_AFTER_S] = {.name = "quit-after-s",
                      .type = WS_PARAM_INTEGER,
                      .min = 1,
                      .max = 1e9,
                      .default_help = "never",
                      .help = "end after so long without work"},
    [ACCEPT_MODELS] = WS_ACCEPT_MODELS_OPTION(
        "that come with sweeps: a holder of a client's key can then run any code here"),
    [RELEASE_KEY] = {.name = "release-key",
                     .type = WS_PARAM_TEXT,
                     .help = "upgrade to programs signed with this key, the digits in release.pub"},
    [IDLE] = {.name = "idle",
              WS_FLAG,
              .help = "work at idle priority, and only while the machine is free"},
    [HOURS] = {.name = "hours",
               .type = WS_PARAM_TEXT,
               .help = "with --idle: work only in these hours, such as 19:00-07:00"},
    [AWAY_S] = {.name = "away-s",
                .type = WS_PARAM_INTEGER,
                .min = 1,
                .max = 86400,
                .default_help = "300",
                .help = "with --idle: how long after the last input the machine is free"},
    [MAX_LOAD] = {.name = "max-load",
                  .type = WS_PARAM_REAL,
                  .min = 0.05,
                  .max = 1024,
                  .unit = "cores",
                  .default_help = "0.5",
                  .help = "with --idle: the load of other programs at which it rests"},
    [IGNORED] = {.name = "ignore",
                 .type = WS_PARAM_TEXT,
                 .help = "with --idle: signals to ignore, from load,desktop,terminals,battery"},
    [LOCAL] = {.name = "local", .type = WS_PARAM_TEXT},
};

static bool read_idle_rules(const ws_params_t *options, ws_idle_rules_t *rules, ws_error_t *error) {
    for (size_t i = HOURS; i <= IGNORED; i++)
        if (ws_params_is_set(options, i) && !ws_params_is_set(options, IDLE))
            return ws_fail(error, "--%s needs --idle", OPTIONS[i].name);
    const int64_t away_s =
        ws_params_is_set(options, AWAY_S) ? ws_params_integer(options, AWAY_S) : DEFAULT_AWAY_S;
    *rules = (ws_idle_rules_t){.away_ms = 1000 * away_s,
                               .max_load_cores = ws_params_is_set(options, MAX_LOAD)
                                                     ? ws_params_real(options, MAX_LOAD)
                                                     : DEFAULT_MAX_LOAD};
    return (!ws_params_is_set(options, HOURS) ||
            ws_idle_parse_hours(rules, ws_params_text(options, HOURS), error)) &&
           (!ws_params_is_set(options, IGNORED) ||
            ws_idle_parse_ignored(rules, ws_params_text(options, IGNORED), error));
}

static void warn_of_unused_options(const ws_params_t *options, unsigned ignored) {
    if (ws_params_is_set(options, ACCEPT_MODELS) && ws_code_obstacle())
        fprintf(stderr, "warning: --accept-models has no effect, since %s\n", ws_code_obstacle());
    if (ws_params_is_set(options, MAX_LOAD) && ignored & WS_SIGNAL_LOAD)
        fprintf(stderr, "warning: --max-load has no effect, since load is ignored\n");
    if (ws_params_is_set(options, AWAY_S) && ignored & WS_SIGNAL_DESKTOP &&
        ignored & WS_SIGNAL_TERMINALS)
        fprintf(stderr,
                "warning: --away-s has no effect, since desktop and terminals are ignored\n");
}

static const char *host_name(void) {
    static ws_host_name_t name;
    name = ws_host_name();
    name.text[WS_MAX_NAME_BYTES] = '\0';
    ws_error_t ignored;
    return ws_name_check(name.text, &ignored) ? name.text : "unnamed";
}

static ws_exit_t run_local(ws_client_config_t *config, const char *endpoint, ws_error_t *error) {
    ws_process_set_name("wavesweep");
    ws_lifeline_end_quietly_when_terminated();
    config->target.name = endpoint;
    config->worker_id = (uint64_t)ws_process_own_id();
    config->threads = 1;
    return ws_client_run(config, error) == WS_CLIENT_REFUSED ? WS_EXIT_REFUSED_WORKER
                                                             : WS_EXIT_FAILED;
}

static ws_exit_t run_remote(ws_client_config_t *config, const ws_idle_rules_t *rules,
                            ws_error_t *error) {
    // A thread has a socket. With users' code, it also keeps a few guests and starts another.
    const ws_descriptor_need_t need = {.fixed = WS_CONNECTION_DESCRIPTORS + SPARE_DESCRIPTORS,
                                       .each = ws_code_is_accepted() ? 20 : 1,
                                       .plural = "threads"};
    if (!ws_descriptors_fit(&config->threads, need, error))
        return WS_EXIT_FAILED;
    if (rules && !(config->idle = ws_idle_watch_new(rules, error)))
        return WS_EXIT_FAILED;
    const ws_client_end_t end = ws_client_run(config, error);
    ws_idle_watch_destroy(config->idle);
    return end == WS_CLIENT_STOPPED ? ws_exit_of_daemon() : WS_EXIT_FAILED;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    ws_client_config_t config = {
        .worker_id = ws_wire_random(),
        .name = ws_params_is_set(options, NAME) ? ws_params_text(options, NAME) : host_name(),
        .threads = ws_params_is_set(options, THREADS)
                       ? (size_t)ws_params_integer(options, THREADS)
                       : WS_MIN(ws_core_count(), (size_t)WS_MAX_THREADS),
        .models = ws_models,
        .quit_after_ms = 1000 * ws_params_integer(options, QUIT_AFTER_S),
        .is_stopping = &ws_stop_signal};
    if (ws_params_is_set(options, ACCEPT_MODELS))
        ws_code_set_policy(WS_CODE_ACCEPTED);
    if (ws_params_is_set(options, LOCAL))
        return run_local(&config, ws_params_text(options, LOCAL), error);
    ws_release_key_t release_key;
    if (ws_params_is_set(options, RELEASE_KEY)) {
        if (!ws_release_key_parse(&release_key, ws_params_text(options, RELEASE_KEY), error))
            return WS_EXIT_BAD_INPUT;
        config.release_key = &release_key;
    }
    ws_idle_rules_t rules;
    ws_key_t *key = ws_name_check(config.name, error) && read_idle_rules(options, &rules, error)
                        ? ws_destination_of_options(&config.target, options, WS_WORKER, error)
                        : NULL;
    if (key) {
        ws_catch_stop_signals();
        if (!ws_trial_is_under_way()) // a crash is to fail the trial
            ws_restart_on_crash();
        warn_of_unused_options(options, rules.ignored);
    }
    const ws_exit_t status =
        key ? run_remote(&config, ws_params_is_set(options, IDLE) ? &rules : NULL, error)
            : WS_EXIT_BAD_INPUT;
    ws_key_destroy(key);
    return status;
}

const ws_command_t ws_worker_command = {
    .name = "worker",
    .usage = "--connect HOST:PORT --key FILE [--threads N] [--idle] [--accept-models]",
    .summary = "lend this machine's cores to a coordinator",
    .details =
        "Computes for a 'wavesweep run --listen' or a 'wavesweep serve', which may start before\n"
        "or after it. It holds no state and reconnects for ever; stop it at any time.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .run = run,
};
