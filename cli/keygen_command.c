#include "cli/shared/command.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/open_file.h"
#include "common/text.h"
#include "protocol/keys/key.h"
#include "sweep/axis.h"

enum { ADD, ROLE, REVOKE, LIST, OPTION_COUNT };

static const ws_param_t OPTIONS[OPTION_COUNT] = {
    [ADD] = {.name = "add",
             .type = WS_PARAM_TEXT,
             .help = "issue DIR/NAME.key, for one machine or one person"},
    [ROLE] = {.name = "role",
              WS_CHOICES("worker", "client"),
              .default_help = "worker",
              .help = "what the added keys may do: compute, or submit and read"},
    [REVOKE] = {.name = "revoke",
                .type = WS_PARAM_TEXT,
                .help = "stop admitting the key of this NAME"},
    [LIST] = {.name = "list", WS_FLAG, .help = "list the admitted keys"},
};

typedef struct {
    char text[WS_MAX_PATH_BYTES];
} path_t;

static path_t path_of(const char *folder, const char *name) {
    path_t path;
    snprintf(path.text, sizeof path.text, "%s/%s.key", folder, name);
    return path;
}

static bool check_absent(const char *folder, const char *name, ws_error_t *error) {
    const path_t path = path_of(folder, name);
    return !ws_file_name_is_taken(path.text) ||
           ws_fail(error,
                   "%s exists, and keys are never overwritten; if it is revoked, delete it first",
                   path.text);
}

static ws_exit_t issue(ws_key_t *coordinator, const char *folder, const char *name,
                       ws_key_role_t role, ws_error_t *error) {
    ws_key_t *key = ws_key_issue(coordinator, name, role, error);
    ws_exit_t status = WS_EXIT_BAD_INPUT;
    if (key && check_absent(folder, name, error))
        status =
            ws_key_write(key, path_of(folder, name).text, error) ? WS_EXIT_DONE : WS_EXIT_FAILED;
    ws_key_destroy(key);
    return status;
}

static ws_exit_t save(const ws_key_t *coordinator, const char *folder, ws_error_t *error) {
    return ws_key_write(coordinator, path_of(folder, "coordinator").text, error) ? WS_EXIT_DONE
                                                                                 : WS_EXIT_FAILED;
}

static ws_exit_t create_farm(const char *folder, ws_error_t *error) {
    for (ws_key_role_t role = 0; role < WS_KEY_ROLES; role++)
        if (!check_absent(folder, ws_key_role_name(role), error))
            return WS_EXIT_BAD_INPUT;
    ws_key_t *coordinator = ws_key_new();
    ws_exit_t status = WS_EXIT_DONE;
    for (ws_key_role_t role = WS_WORKER; status == WS_EXIT_DONE && role <= WS_CLIENT; role++)
        status = issue(coordinator, folder, ws_key_role_name(role), role, error);
    status = status == WS_EXIT_DONE ? save(coordinator, folder, error) : status;
    ws_key_destroy(coordinator);
    if (status == WS_EXIT_DONE)
        fprintf(
            stderr,
            "%s/coordinator.key  stays here:    wavesweep run|serve --listen HOST:PORT --key ...\n"
            "%s/worker.key       for machines:  wavesweep worker --connect HOST:PORT --key ...\n"
            "%s/client.key       for people:    wavesweep submit --connect HOST:PORT --key ...\n",
            folder, folder, folder);
    return status;
}

// All names are added or revoked, or none.
static ws_exit_t change(ws_key_t *coordinator, const char *folder, const ws_axis_t *names,
                        const ws_params_t *options, ws_error_t *error) {
    const bool adds = ws_params_is_set(options, ADD);
    const ws_key_role_t role = (ws_key_role_t)(WS_WORKER + ws_params_integer(options, ROLE));
    ws_exit_t status = WS_EXIT_DONE;
    size_t done = 0;
    while (status == WS_EXIT_DONE && done < names->count) {
        if (adds)
            status = issue(coordinator, folder, names->values[done], role, error);
        else if (!ws_key_revoke(coordinator, names->values[done], error))
            status = WS_EXIT_BAD_INPUT;
        done += status == WS_EXIT_DONE;
    }
    if (status == WS_EXIT_DONE)
        status = save(coordinator, folder, error);
    for (size_t i = 0; i < done; i++) {
        const path_t path = path_of(folder, names->values[i]);
        if (status == WS_EXIT_DONE)
            fprintf(stderr, "%s is %s\n", // the key of one that has joined is no file here
                    ws_file_name_is_taken(path.text) ? path.text : names->values[i],
                    adds ? "admitted" : "revoked");
        else if (adds)
            ws_file_remove(path.text);
    }
    if (status != WS_EXIT_DONE && names->count > 1)
        ws_text_append(error->text, sizeof error->text, "; no key has been %s",
                       adds ? "added" : "revoked");
    return status;
}

static ws_exit_t amend(ws_key_t *coordinator, const char *folder, const ws_params_t *options,
                       ws_error_t *error) {
    if (ws_params_is_set(options, LIST)) {
        for (size_t i = 0; i < coordinator->admitted_count; i++)
            printf("%-6s  %s\n", ws_key_role_name(coordinator->admitted[i].role),
                   coordinator->admitted[i].name);
        return WS_EXIT_DONE;
    }
    const size_t option = ws_params_is_set(options, ADD) ? ADD : REVOKE;
    ws_axis_t names;
    const ws_exit_t status =
        ws_axis_parse(&names, &OPTIONS[option], ws_params_text(options, option), error)
            ? change(coordinator, folder, &names, options, error)
            : WS_EXIT_BAD_INPUT;
    ws_axis_clear(&names);
    return status;
}

static ws_exit_t amend_farm(const char *folder, const ws_params_t *options, ws_error_t *error) {
    ws_key_t *coordinator = ws_key_read(path_of(folder, "coordinator").text, WS_COORDINATOR, error);
    const ws_exit_t status =
        coordinator ? amend(coordinator, folder, options, error) : WS_EXIT_BAD_INPUT;
    ws_key_destroy(coordinator);
    return status;
}

static ws_exit_t run(const ws_arguments_t *arguments, ws_error_t *error) {
    const ws_params_t *options = arguments->options;
    const char *folder = arguments->operands[0];
    const int actions = ws_params_is_set(options, ADD) + ws_params_is_set(options, REVOKE) +
                        ws_params_is_set(options, LIST);
    if (actions > 1 || (ws_params_is_set(options, ROLE) && !ws_params_is_set(options, ADD))) {
        ws_error_set(error, NULL, "give one of --add, --revoke and --list; --role goes with --add");
        return WS_EXIT_BAD_INPUT;
    }
    const bool has_folder = actions > 0 || ws_folder_create_private(folder);
    // The lock keeps two changes at once from undoing each other.
    const int lock = has_folder ? ws_folder_lock(folder) : -1;
    if (lock < 0) {
        ws_error_set(error, NULL, "%s: %s", folder, strerror(errno));
        return WS_EXIT_BAD_INPUT;
    }
    const ws_exit_t status =
        actions ? amend_farm(folder, options, error) : create_farm(folder, error);
    ws_folder_unlock(lock);
    return status;
}

const ws_command_t ws_keygen_command = {
    .name = "keygen",
    .usage = "DIR [--add NAMES [--role worker|client] | --revoke NAMES | --list]",
    .summary = "make, add or revoke a farm's keys",
    .details =
        "Makes DIR/coordinator.key, DIR/worker.key and DIR/client.key. The coordinator's file\n"
        "lists the keys that it admits, and a running coordinator follows its changes.",
    .options = OPTIONS,
    .option_count = OPTION_COUNT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
