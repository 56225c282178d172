#include "bridge/code.h"
#include "cli/shared/remote.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/file_info.h"
#include "common/os/lifeline.h"
#include "common/os/machine.h"
#include "common/os/process.h"
#include "common/os/restart.h"
#include "common/os/setup/places.h"
#include "common/os/signals.h"
#include "waveform/registry.h"
#include "worker/desk/presence.h"
#include "worker/desk/settings.h"
#include "worker/update/trial.h"
#include "worker/worker.h"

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
    SETTINGS,
    STATE, // the folder in which the owner's commands find it
    LOG,   // standard error goes to a file in that folder
    DESK,  // stands for those three, with the places of this user
    LOCAL, // the endpoint of the coordinator that started it
    OPTION_COUNT
};

enum { DEFAULT_AWAY_S = 300, LOOK_MS = 200, RETRY_MS = 10000, MAX_LOG_BYTES = 1 << 20 };
enum { SPARE_DESCRIPTORS = 8 }; // for the pool, and to read the signs of an idle machine
static const double DEFAULT_MAX_LOAD = 0.5;

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    WS_REMOTE_OPTIONS("worker.key"),
    [THREADS] = WS_THREADS_PARAM,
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
    [HOURS] = WS_HOURS_PARAM("with --idle: "),
    [AWAY_S] = WS_AWAY_S_PARAM("with --idle: "),
    [MAX_LOAD] = WS_MAX_LOAD_PARAM("with --idle: "),
    [IGNORED] = WS_IGNORE_PARAM("with --idle: "),
    [SETTINGS] = {.name = "settings",
                  .type = WS_PARAM_TEXT,
                  .help = "be an idle worker that follows this file of 'wavesweep join'"},
    [STATE] = {.name = "state", .type = WS_PARAM_TEXT},
    [LOG] = {.name = "log", WS_FLAG},
    [DESK] = {.name = "desk", WS_FLAG},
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

static ws_exit_t run_local(ws_worker_config_t *config, const char *endpoint, ws_error_t *error) {
    ws_process_set_name("wavesweep");
    ws_lifeline_end_quietly_when_terminated();
    config->target.name = endpoint;
    config->worker_id = (uint64_t)ws_process_own_id();
    config->threads = 1;
    return ws_worker_run(config, error) == WS_WORKER_REFUSED ? WS_EXIT_REFUSED_WORKER
                                                             : WS_EXIT_FAILED;
}

static void handle_signals(void) {
    ws_catch_stop_signals();
    if (!ws_trial_is_under_way()) // a crash is to fail the trial
        ws_restart_on_crash();
}

static ws_exit_t run_remote(ws_worker_config_t *config, const ws_idle_rules_t *rules,
                            ws_error_t *error) {
    // A thread has a socket. With users' code, it also keeps a few guests and starts another.
    const ws_descriptor_need_t need = {.fixed = WS_CONNECTION_DESCRIPTORS + SPARE_DESCRIPTORS,
                                       .each = ws_code_is_accepted() ? 20 : 1,
                                       .plural = "threads"};
    if (!ws_descriptors_fit(&config->threads, need, error))
        return WS_EXIT_FAILED;
    if (rules && !(config->idle = ws_idle_watch_new(rules, error)))
        return WS_EXIT_FAILED;
    const ws_worker_end_t end = ws_worker_run(config, error);
    ws_idle_watch_destroy(config->idle);
    return end == WS_WORKER_STOPPED ? ws_exit_of_daemon() : WS_EXIT_FAILED;
}

// `presence` is NULL unless this is a desk's worker.
static ws_exit_t work(const ws_params_t *options, ws_presence_t *presence, ws_error_t *error) {
    ws_worker_config_t config = {
        .worker_id = ws_wire_random(),
        .name = ws_params_is_set(options, NAME) ? ws_params_text(options, NAME) : host_name(),
        .threads = ws_params_is_set(options, THREADS)
                       ? (size_t)ws_params_integer(options, THREADS)
                       : WS_MIN(ws_core_count(), (size_t)WS_MAX_THREADS),
        .models = ws_models,
        .quit_after_ms = 1000 * ws_params_integer(options, QUIT_AFTER_S),
        .is_stopping = presence ? ws_presence_interruption(presence) : &ws_stop_signal,
        .on_activity = presence ? ws_presence_note : NULL,
        .activity_context = presence};
    ws_code_set_policy(ws_params_is_set(options, ACCEPT_MODELS) ? WS_CODE_ACCEPTED
                                                                : WS_CODE_REFUSED);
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
    if (key && !presence) // a desk's worker has done it before it started a thread
        handle_signals();
    if (key)
        warn_of_unused_options(options, rules.ignored);
    const ws_exit_t status =
        key ? run_remote(&config, ws_params_is_set(options, IDLE) ? &rules : NULL, error)
            : WS_EXIT_BAD_INPUT;
    ws_key_destroy(key);
    return status;
}

static ws_exit_t work_by_settings(const ws_params_t *given, ws_presence_t *presence,
                                  ws_error_t *error) {
    const char *path = ws_params_text(given, SETTINGS);
    ws_params_t *settings = ws_saved_settings_read(path, error);
    if (!settings)
        return WS_EXIT_BAD_INPUT;
    ws_params_t *options = ws_params_copy(given);
    ws_saved_settings_fill_options(settings, options, OPTION_COUNT);
    ws_params_set_integer(options, IDLE, 0);
    if (!ws_params_is_set(options, WS_OPTION_KEY))
        ws_params_set_text(options, WS_OPTION_KEY, ws_member_key_beside(path).text);
    const ws_exit_t status = work(options, presence, error);
    ws_code_stop_guests();
    ws_params_destroy(options);
    ws_params_destroy(settings);
    return status;
}

// What is wrong may also lie in the key's file, which is not watched. So it tries again in any
// case.
static void await_correction(ws_presence_t *presence, ws_error_t *mistake,
                             ws_error_t *last_mistake) {
    ws_error_prefix(mistake, "waiting for its settings to be corrected");
    if (!streq(mistake->text, last_mistake->text)) {
        fprintf(stderr, "%s\n", mistake->text);
        ws_presence_note(presence, mistake->text);
    }
    *last_mistake = *mistake;
    for (int waited_ms = 0; waited_ms < RETRY_MS && !*ws_presence_interruption(presence);
         waited_ms += LOOK_MS)
        ws_clock_sleep_ms(LOOK_MS);
}

// A mistake in the settings does not end the worker, so that correcting it is all that is needed.
static ws_exit_t follow_settings(const ws_params_t *given, ws_presence_t *presence,
                                 ws_error_t *error) {
    ws_error_t last_mistake = {.text = ""};
    do {
        const ws_exit_t status = work_by_settings(given, presence, error);
        if (status == WS_EXIT_FAILED) {
            ws_presence_note(presence, error->text);
            return status;
        }
        if (status == WS_EXIT_BAD_INPUT)
            await_correction(presence, error, &last_mistake);
        else if (*ws_presence_interruption(presence))
            *last_mistake.text = '\0';
        else
            break;
    } while (ws_presence_carry_on(presence));
    ws_presence_note(presence, "stopped");
    *error->text = '\0';
    return ws_exit_of_daemon();
}

static bool open_log(const char *folder, ws_error_t *error) {
    const ws_path_t path = ws_path_format("%s/" WS_WORKER_LOG_FILE, folder);
    if (ws_file_info(path.text).bytes > MAX_LOG_BYTES)
        remove(path.text);
    return (freopen(path.text, "a", stderr) && setvbuf(stderr, NULL, _IONBF, 0) == 0) ||
           ws_fail(error, "%s: %s", path.text, strerror(errno));
}

static ws_exit_t run_desk(const ws_params_t *options, ws_error_t *error) {
    const char *path = ws_params_text(options, SETTINGS);
    if (ws_file_info(path).kind == WS_NO_FILE) {
        ws_error_set(error, NULL, "%s: %s", path, strerror(errno));
        return WS_EXIT_BAD_INPUT;
    }
    handle_signals();
    if (ws_trial_is_under_way()) // the worker that has started it holds the desk
        return work_by_settings(options, NULL, error);
    const char *folder = ws_params_is_set(options, STATE) ? ws_params_text(options, STATE) : NULL;
    if (folder && ws_params_is_set(options, LOG) && !open_log(folder, error))
        return WS_EXIT_FAILED;
    ws_presence_t *presence = ws_presence_new(folder, path, error);
    const ws_exit_t status = presence ? follow_settings(options, presence, error) : WS_EXIT_FAILED;
    ws_presence_destroy(presence);
    return status;
}

static ws_exit_t run_own_desk(const ws_params_t *given, ws_error_t *error) {
    ws_places_t places;
    if (!ws_places_find(&places, false, error))
        return WS_EXIT_FAILED;
    ws_params_t *options = ws_params_copy(given);
    ws_params_set_text(options, SETTINGS, places.desk.settings.text);
    ws_params_set_text(options, STATE, places.worker_folder.text);
    ws_params_set_integer(options, LOG, 0);
    const ws_exit_t status = run_desk(options, error);
    ws_params_destroy(options);
    return status;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    if (ws_params_is_set(options, DESK))
        return run_own_desk(options, error);
    return ws_params_is_set(options, SETTINGS) ? run_desk(options, error)
                                               : work(options, NULL, error);
}

const ws_command_t ws_worker_command = {
    .name = "worker",
    .usage = "--connect HOST:PORT --key FILE [--threads N] [--idle] [--accept-models]",
    .summary = "lend this machine's cores to a coordinator",
    .details =
        "Computes for a 'wavesweep run --listen' or a 'wavesweep serve', which may start before\n"
        "or after it. It reconnects for ever. Stop it at any time: others redo what it held.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .run = run,
};
