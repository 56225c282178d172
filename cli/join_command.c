#include "cli/shared/command.h"
#include "common/os/setup/autostart.h"
#include "common/text.h"
#include "worker/desk/joining.h"
#include "worker/desk/overview.h"
#include "worker/desk/settings.h"

enum {
    NAME,
    CONNECT,
    HOURS, // from here to SYSTEM they are for a desk
    THREADS,
    AWAY_S,
    MAX_LOAD,
    IGNORED,
    ACCEPT_MODELS,
    ACCEPT_UPDATES,
    SYSTEM,
    STATUS,
    LEAVE,
    ROLE,
    RUN_SERVICE, // what Windows starts
    OPTION_COUNT
};

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [NAME] = {.name = "name",
              .type = WS_PARAM_TEXT,
              .default_help = "the host's or the user's name, with a number if it is taken",
              .help = "the name of this machine's key, by which it is listed and revoked"},
    [CONNECT] = {.name = "connect",
                 .type = WS_PARAM_TEXT,
                 .default_help = "as the code says",
                 .help = "the coordinator's HOST:PORT"},
    [HOURS] = WS_HOURS_PARAM(""),
    [THREADS] = WS_THREADS_PARAM,
    [AWAY_S] = WS_AWAY_S_PARAM(""),
    [MAX_LOAD] = WS_MAX_LOAD_PARAM(""),
    [IGNORED] = WS_IGNORE_PARAM(""),
    [ACCEPT_MODELS] = WS_ACCEPT_MODELS_OPTION(
        "that come with sweeps: a holder of a client's key can then run any code here"),
    [ACCEPT_UPDATES] = {.name = "accept-updates",
                        WS_FLAG,
                        .help =
                            "upgrade to programs signed by the release key that the code carries"},
    [SYSTEM] = {.name = "system",
                WS_FLAG,
                .help = "as root or administrator: the system service, and not this user's worker"},
    [STATUS] = {.name = "status",
                WS_FLAG,
                .help = "show what is set up here, and what the worker does"},
    [LEAVE] = {.name = "leave",
               WS_FLAG,
               .help = "stop the worker, give up the keys, and remove everything"},
    [ROLE] = {.name = "role",
              WS_CHOICES("worker", "client"),
              .default_help = "both",
              .help = "with --leave: what to give up"},
    [RUN_SERVICE] = {.name = "run-service", WS_FLAG},
};

static bool check_options(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    for (size_t action = STATUS; action <= LEAVE; action++) {
        if (!ws_params_is_set(options, action))
            continue;
        if (arguments->operand_count > 0)
            return ws_fail(error, "--%s takes no code", OPTIONS[action].name);
        for (size_t i = 0; i < action; i++)
            if (i != SYSTEM && ws_params_is_set(options, i))
                return ws_fail(error, "--%s does not go with --%s", OPTIONS[i].name,
                               OPTIONS[action].name);
    }
    return !ws_params_is_set(options, ROLE) || ws_params_is_set(options, LEAVE) ||
           ws_fail(error, "--role goes with --leave; an invitation has its role in it");
}

// Returns the name of a given option that is only for a desk, or NULL.
static const char *desk_option(const ws_params_t *options) {
    for (size_t i = HOURS; i <= SYSTEM; i++)
        if (ws_params_is_set(options, i))
            return OPTIONS[i].name;
    return NULL;
}

// A code that has wrapped may arrive as several words.
static bool read_code(const ws_arguments_t *arguments, ws_invitation_code_t *code,
                      ws_error_t *error) {
    char text[2 * sizeof(ws_invitation_text_t)] = "";
    for (size_t i = 0; i < arguments->operand_count; i++)
        ws_text_append(text, sizeof text, "%s ", arguments->operands[i]);
    const char *option = desk_option(arguments->options);
    return ws_invitation_code_parse(code, text, error) &&
           (code->role == WS_WORKER || !option ||
            ws_fail(error, "--%s is for a desk, and this invitation is for a person", option));
}

// A desk's program is also its user's command, so setting the desk up again serves both roles.
static ws_key_role_t role_without_code(const ws_places_t *places, const ws_params_t *options) {
    return ws_has_joined(places, WS_CLIENT) && !ws_has_begun_to_join(places, WS_WORKER) &&
                   !desk_option(options)
               ? WS_CLIENT
               : WS_WORKER;
}

static bool has_desk(bool is_system) {
    ws_places_t places;
    ws_error_t ignored;
    return ws_places_find(&places, is_system, &ignored) && ws_has_joined(&places, WS_WORKER);
}

// Two idle workers would each take the other for the owner's load.
static bool check_desks(const ws_places_t *places, const ws_join_wishes_t *wishes,
                        ws_error_t *error) {
    if (wishes->role == WS_CLIENT || ws_has_joined(places, WS_WORKER))
        return true;
    if (has_desk(!places->is_system))
        return ws_fail(
            error,
            places->is_system
                ? "this user has a worker here already; run 'wavesweep join --leave' first"
                : "this machine has the system service already; add --system to set it up again");
    return wishes->code ||
           ws_fail(
               error,
               "this needs a code; 'wavesweep invite' on the coordinator prints the line to paste");
}

static ws_exit_t join(const ws_places_t *places, const ws_arguments_t *arguments,
                      ws_error_t *error) {
    ws_invitation_code_t code;
    ws_join_wishes_t wishes = {.code = arguments->operand_count > 0 ? &code : NULL,
                               .options = arguments->options,
                               .option_count = OPTION_COUNT,
                               .accepts_updates =
                                   ws_params_is_set(arguments->options, ACCEPT_UPDATES)};
    if (wishes.code && !read_code(arguments, &code, error))
        return WS_EXIT_BAD_INPUT;
    wishes.role = wishes.code ? code.role : role_without_code(places, arguments->options);
    if (!check_desks(places, &wishes, error))
        return WS_EXIT_BAD_INPUT;
    return ws_join(places, &wishes, stdout, error) ? WS_EXIT_DONE : ws_exit_of_error(error);
}

static ws_exit_t leave(const ws_places_t *places, const ws_params_t *options, ws_error_t *error) {
    bool has_left = false;
    for (ws_key_role_t role = WS_WORKER; role <= WS_CLIENT; role++) {
        if (!ws_has_begun_to_join(places, role) ||
            (ws_params_is_set(options, ROLE) &&
             role != WS_WORKER + ws_params_integer(options, ROLE)))
            continue;
        if (!ws_leave(places, role, stdout, error))
            return WS_EXIT_FAILED;
        has_left = true;
    }
    const bool has_other_desk = has_desk(!places->is_system);
    if (has_other_desk)
        puts(places->is_system
                 ? "This user's own worker stays; 'wavesweep join --leave' removes it."
                 : "The system service stays; 'wavesweep join --leave --system' removes it.");
    else if (!has_left)
        puts("There is nothing to leave here.");
    return has_left || !has_other_desk ? WS_EXIT_DONE : WS_EXIT_FAILED;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    if (!check_options(arguments, error))
        return WS_EXIT_BAD_INPUT;
    if (ws_params_is_set(options, STATUS))
        return ws_desk_print_overview(stdout) || ws_fail(error, "nothing here has joined a farm")
                   ? WS_EXIT_DONE
                   : WS_EXIT_FAILED;
    ws_places_t places;
    if (!ws_places_find(&places, ws_params_is_set(options, SYSTEM), error))
        return WS_EXIT_FAILED;
    if (ws_params_is_set(options, RUN_SERVICE))
        return ws_autostart_run_service(&places, error) ? WS_EXIT_DONE : WS_EXIT_FAILED;
    return ws_params_is_set(options, LEAVE) ? leave(&places, options, error)
                                            : join(&places, arguments, error);
}

const ws_command_t ws_join_command = {
    .name = "join",
    .usage = "CODE [--hours 19-7] [--threads N] [--name NAME] [--accept-updates] [--system]\n"
             "       wavesweep join --status | --leave",
    .summary = "set up this desk, or this user, from an invitation",
    .details =
        "Makes a key for this machine, has the coordinator admit it, and saves the settings. A\n"
        "desk gets an idle worker that starts by itself. After an invitation for a person, no\n"
        "command needs --connect or --key. Without a code, a desk or client that has joined takes\n"
        "the options given and a copy of this program, and a desk starts its worker again.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .max_operands = SIZE_MAX,
    .run = run,
};
