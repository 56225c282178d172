#include "cli/shared/remote.h"

#include "common/memory.h"
#include "common/os/signals.h"
#include "common/os/terminal.h"
#include "common/text.h"
#include "report/status_text.h"
#include "worker/desk/joining.h"
#include "worker/desk/settings.h"

#include <inttypes.h>

enum { FOLLOW_MS = 500 };

// Whether standard error ends with a line of progress that the next output is to replace.
static bool has_live_line;

static void erase_live_line(void) {
    if (has_live_line)
        fputs("\r\033[1A\033[J", stderr);
    has_live_line = false;
}

static bool has_options(const ws_params_t *options, ws_key_role_t role, ws_error_t *error) {
    return (ws_params_is_set(options, WS_OPTION_CONNECT) &&
            ws_params_is_set(options, WS_OPTION_KEY)) ||
           ws_fail(error, "this needs --connect HOST:PORT and --key %s.key%s",
                   ws_key_role_name(role),
                   role == WS_CLIENT ? ", or else 'wavesweep join' with an invitation for a person"
                                     : "");
}

ws_key_t *ws_destination_of_options(ws_destination_t *target, const ws_params_t *options,
                                    ws_key_role_t role, ws_error_t *error) {
    if (!has_options(options, role, error))
        return NULL;
    target->name = ws_params_text(options, WS_OPTION_CONNECT);
    ws_key_t *key = ws_address_parse(&target->address, target->name, false, error)
                        ? ws_key_read(ws_params_text(options, WS_OPTION_KEY), role, error)
                        : NULL;
    target->key = key;
    return key;
}

static void print_wait(void *context, ws_client_wait_t wait, const char *why) {
    (void)context;
    erase_live_line();
    fprintf(stderr, "%s%s\n", why, wait == WS_WAIT_FOR_COORDINATOR ? " (still trying)" : "");
}

static bool is_interrupted(void *context) {
    (void)context;
    return ws_stop_signal != 0;
}

static bool find_joined_client(ws_places_t *places) {
    ws_error_t ignored;
    return ws_places_find(places, false, &ignored) && ws_has_joined(places, WS_CLIENT);
}

bool ws_remote_is_named(const ws_params_t *options) {
    return ws_params_is_set(options, WS_OPTION_CONNECT) || ws_params_is_set(options, WS_OPTION_KEY);
}

bool ws_remote_is_saved(void) {
    ws_places_t places;
    return find_joined_client(&places);
}

// Gives each of the two options that is unset the value that `join` has saved, if there is one.
static bool complete_options(ws_params_t *options, ws_error_t *error) {
    ws_places_t places;
    if (!find_joined_client(&places))
        return true;
    if (!ws_params_is_set(options, WS_OPTION_KEY))
        ws_params_set_text(options, WS_OPTION_KEY, places.client.key.text);
    if (ws_params_is_set(options, WS_OPTION_CONNECT))
        return true;
    ws_params_t *saved = ws_saved_settings_read(places.client.settings.text, error);
    if (!saved)
        return false;
    ws_params_set_text(options, WS_OPTION_CONNECT, ws_params_text(saved, WS_SAVED_CONNECT));
    ws_params_destroy(saved);
    return true;
}

ws_client_t *ws_client_of_options(const ws_params_t *given, ws_error_t *error) {
    ws_params_t *options = ws_params_copy(given);
    ws_client_t *client = NULL;
    if (complete_options(options, error) && has_options(options, WS_CLIENT, error))
        client = ws_client_new(
            &(ws_client_settings_t){.address = ws_params_text(options, WS_OPTION_CONNECT),
                                    .key_path = ws_params_text(options, WS_OPTION_KEY),
                                    .on_wait = print_wait,
                                    .should_stop = is_interrupted},
            error);
    ws_params_destroy(options);
    if (client)
        ws_catch_stop_signals();
    return client;
}

ws_exit_t ws_exit_of_client_error(ws_error_t *error) {
    if (!ws_stop_signal)
        return ws_exit_of_error(error);
    error->text[0] = '\0';
    return WS_EXIT_INTERRUPTED;
}

ws_exit_t ws_remote_run(const ws_arguments_t *arguments, ws_remote_fn *work, ws_error_t *error) {
    int64_t id = 0;
    if (arguments->operand_count > 0 &&
        (!ws_parse_integer(arguments->operands[0], &id) || id < 1)) {
        ws_error_set(error, NULL, "'%.60s' is no sweep's id; 'wavesweep status' lists them",
                     arguments->operands[0]);
        return WS_EXIT_BAD_INPUT;
    }
    ws_client_t *client = ws_client_of_options(arguments->options, error);
    const ws_exit_t status =
        client ? work(client, (uint64_t)id, arguments->options, error) : WS_EXIT_BAD_INPUT;
    ws_client_destroy(client);
    return status;
}

void ws_remote_print_status(FILE *to, const ws_client_status_t *status, bool is_overview,
                            bool with_time_left) {
    if (status->text)
        fputs(status->text, to);
    else if (is_overview)
        ws_print_farm_status(to, &status->farm, with_time_left);
    else
        ws_print_sweep_status(to, &status->farm, with_time_left);
}

ws_exit_t ws_remote_print_export(ws_client_t *client, uint64_t sweep_id, ws_verb_t form,
                                 const char *before, ws_error_t *error) {
    char *text = ws_client_export(client, sweep_id, form, ws_terminal_columns(stdout), error);
    if (!text)
        return ws_exit_of_client_error(error);
    fputs(before, stdout);
    fputs(text, stdout);
    free(text);
    return WS_EXIT_DONE;
}

static ws_error_t describe(const ws_client_status_t *status) {
    char *text = NULL;
    size_t length = 0;
    FILE *to = ws_text_stream_open(&text, &length);
    ws_remote_print_status(to, status, false, false);
    ws_text_stream_close(to);
    ws_error_t description = {.text = ""};
    ws_error_set(&description, NULL, "%s", text);
    free(text);
    return description;
}

// A line that wrapped could not be erased, so wrapping is off while it is printed.
static void draw_live_line(const ws_client_status_t *status) {
    if (status->farm.sweep_count == 0 || !ws_terminal_can_redraw(stderr))
        return;
    const ws_phrase_t left = ws_describe_time_left(status->farm.sweeps[0].time_left);
    has_live_line = *left.text != '\0';
    if (has_live_line)
        fprintf(stderr, "\033[?7l  %s\033[?7h\n", left.text);
}

// Leaves the sweep's last state in `state`, and the last text that described it in `progress`.
static ws_exit_t await_end(ws_client_t *client, uint64_t sweep_id, ws_sweep_state_t *state,
                           ws_error_t *progress, ws_error_t *error) {
    do {
        ws_client_status_t status;
        if (!ws_client_sweep_status(client, sweep_id, &status, error))
            return ws_exit_of_client_error(error);
        ws_client_keep_trying(client);
        *state = status.sweep_state;
        const ws_error_t description = describe(&status);
        erase_live_line();
        if (*state <= WS_SWEEP_DONE && !streq(progress->text, description.text))
            ws_remote_print_status(stderr, &status, false, false);
        draw_live_line(&status);
        *progress = description;
        ws_client_status_clear(&status);
    } while (*state == WS_SWEEP_RUNNING && ws_client_pause(client, FOLLOW_MS));
    return *state == WS_SWEEP_RUNNING ? WS_EXIT_INTERRUPTED : WS_EXIT_DONE;
}

ws_exit_t ws_remote_follow(ws_client_t *client, uint64_t sweep_id, ws_error_t *error) {
    ws_error_t progress = {.text = ""};
    ws_sweep_state_t state = WS_SWEEP_RUNNING;
    ws_exit_t status = await_end(client, sweep_id, &state, &progress, error);
    erase_live_line();
    if (status == WS_EXIT_DONE)
        status = ws_remote_print_export(client, sweep_id, WS_VERB_TABLE, "", error);
    if (status == WS_EXIT_INTERRUPTED)
        ws_error_set(error, NULL, "interrupted; sweep %" PRIu64 " goes on at the coordinator",
                     sweep_id);
    if (status != WS_EXIT_DONE)
        return status;
    ws_error_set(error, NULL, "%s", ws_text_trim(progress.text));
    return state == WS_SWEEP_DONE ? WS_EXIT_DONE : WS_EXIT_FAILED;
}
