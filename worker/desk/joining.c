#include "worker/desk/joining.h"

#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/machine.h"
#include "common/os/setup/autostart.h"
#include "common/os/setup/installation.h"
#include "common/text.h"
#include "worker/desk/membership.h"
#include "worker/desk/overview.h"
#include "worker/desk/presence.h"
#include "worker/desk/removal.h"
#include "worker/desk/settings.h"

typedef struct {
    const ws_places_t *places;
    const ws_member_files_t *files;
    const ws_join_wishes_t *wishes;
    ws_key_role_t role;
    bool is_first;   // no join in this role was complete before
    FILE *installed; // what has been set up, for people

    ws_params_t *settings;
    ws_address_t address;
    bool has_chosen_name;
    ws_key_name_t name;
    ws_key_t *key;
    bool is_admitted, may_be_admitted, has_written, has_installed;
} join_t;

const ws_member_files_t *ws_member_files(const ws_places_t *places, ws_key_role_t role) {
    return role == WS_WORKER ? &places->desk : &places->client;
}

bool ws_has_joined(const ws_places_t *places, ws_key_role_t role) {
    return ws_file_name_is_taken(ws_member_files(places, role)->settings.text);
}

bool ws_has_begun_to_join(const ws_places_t *places, ws_key_role_t role) {
    const ws_member_files_t *files = ws_member_files(places, role);
    return ws_has_joined(places, role) || ws_file_name_is_taken(files->pending_settings.text) ||
           ws_file_name_is_taken(files->key.text);
}

// The host's name for a desk and the user's for a client, without what a name cannot have.
static ws_key_name_t usual_name(ws_key_role_t role) {
    const ws_host_name_t host = ws_host_name();
    const ws_user_name_t user = ws_user_name();
    ws_key_name_t name = {""};
    for (const char *c = role == WS_WORKER ? host.text : user.text; *c; c++)
        if (isalnum((unsigned char)*c) || (*name.text && strchr("._-", *c)))
            ws_text_append(name.text, sizeof name.text, "%c", *c);
    return *name.text ? name : (ws_key_name_t){"unnamed"};
}

static bool pin_release_key(join_t *join, ws_error_t *error) {
    const ws_invitation_code_t *code = join->wishes->code;
    if (!code)
        return ws_fail(
            error, "--accept-updates needs an invitation's code, which carries the release key");
    if (!code->has_release_key)
        return ws_fail(error,
                       "this invitation carries no release key, so there are no updates to accept; "
                       "run 'wavesweep update --new-key' on the coordinator, and invite again");
    const ws_release_key_text_t offered = ws_release_key_hex(&code->release_key);
    if (ws_params_is_set(join->settings, WS_SAVED_RELEASE_KEY) &&
        strcasecmp(ws_params_text(join->settings, WS_SAVED_RELEASE_KEY), offered.text) != 0)
        return ws_fail(
            error,
            "this invitation carries another release key than this desk trusts; if that is "
            "meant, first delete the line release-key in %s",
            join->files->settings.text);
    ws_params_set_text(join->settings, WS_SAVED_RELEASE_KEY, offered.text);
    return true;
}

static bool choose_settings(join_t *join, ws_error_t *error) {
    const ws_join_wishes_t *wishes = join->wishes;
    join->settings = join->is_first ? ws_saved_settings_new()
                                    : ws_saved_settings_read(join->files->settings.text, error);
    if (!join->settings) {
        ws_text_append(error->text, sizeof error->text,
                       "\nCorrect that file, or delete it and paste an invitation's line again, "
                       "which keeps the key.");
        return false;
    }
    if (wishes->code)
        ws_params_set_text(join->settings, WS_SAVED_CONNECT,
                           ws_address_text(&wishes->code->address).text);
    ws_saved_settings_take_options(join->settings, wishes->options, wishes->option_count);
    join->has_chosen_name = ws_params_is_set(join->settings, WS_SAVED_NAME);
    join->name = usual_name(join->role);
    if (join->has_chosen_name)
        snprintf(join->name.text, sizeof join->name.text, "%s",
                 ws_params_text(join->settings, WS_SAVED_NAME));
    const bool ok =
        (!wishes->accepts_updates || pin_release_key(join, error)) &&
        ws_saved_settings_check(join->settings, error) &&
        ws_address_parse(&join->address, ws_params_text(join->settings, WS_SAVED_CONNECT), false,
                         error);
    error->is_bad_input = !ok;
    return ok;
}

static bool explain_answer(const join_t *join, ws_membership_answer_t answer, ws_error_t *error) {
    const int64_t expiry_s = join->wishes->code->expiry_s;
    if (answer == WS_ANSWER_NOT_ADMITTED && time(NULL) >= expiry_s)
        return ws_fail(error, "the invitation expired at %s; ask for a new one",
                       ws_expiry_text(expiry_s).text);
    if (answer == WS_ANSWER_NOT_ADMITTED)
        return ws_fail(error,
                       "%s does not accept this invitation, which is spent, withdrawn or altered; "
                       "ask for a new one",
                       ws_address_text(&join->address).text);
    return answer == WS_ANSWER_DONE;
}

static bool reach(const join_t *join, ws_membership_answer_t answer, ws_error_t *error) {
    if (answer == WS_ANSWER_NOT_DONE)
        ws_text_append(
            error->text, sizeof error->text,
            "\nIf this machine knows the coordinator by another address, add --connect HOST:PORT.");
    return explain_answer(join, answer, error);
}

// The key of an earlier join is kept while it is admitted. One that was revoked is never used
// again.
static bool find_earlier_key(join_t *join, ws_error_t *error) {
    const ws_invitation_code_t *code = join->wishes->code;
    if (code && !ws_file_name_is_taken(join->files->key.text))
        return true;
    join->key = ws_key_read(join->files->key.text, join->role, error);
    if (!join->key)
        return false;
    if (!code) {
        snprintf(join->name.text, sizeof join->name.text, "%s", join->key->holder.name);
        return join->is_admitted = true;
    }
    if (memcmp(join->key->coordinator, code->coordinator, WS_KEY_BYTES) != 0)
        return ws_fail(
            error,
            "this %s belongs to another farm; run 'wavesweep join --leave --role %s%s' first",
            join->role == WS_WORKER ? "desk" : "user", ws_key_role_name(join->role),
            join->places->is_system ? " --system" : "");
    const ws_membership_answer_t answer =
        ws_membership_ask_name(&join->address, join->key, &join->name, error);
    join->is_admitted = join->may_be_admitted = answer == WS_ANSWER_DONE;
    return answer == WS_ANSWER_NOT_ADMITTED || reach(join, answer, error);
}

static bool save_settings(const join_t *join, const ws_path_t *path, ws_error_t *error) {
    return ws_saved_settings_write(join->settings, join->role == WS_WORKER, path->text, error);
}

static bool save_key(join_t *join, ws_error_t *error) {
    snprintf(join->key->holder.name, sizeof join->key->holder.name, "%s", join->name.text);
    return ws_key_write(join->key, join->files->key.text, error);
}

// A client leaves alone the program that this user's worker runs from.
static bool install(join_t *join, ws_error_t *error) {
    const ws_places_t *places = join->places;
    const bool is_desk = join->role == WS_WORKER;
    const bool copies_program = is_desk || !ws_has_joined(places, WS_WORKER);
    join->has_written = join->has_installed = true;
    if ((is_desk && !ws_desk_stop_worker(places, error)) ||
        !ws_installation_make_folder(places->worker_folder.text, error) ||
        (copies_program && !ws_installation_copy_program(places->command.text, error)) ||
        (places->is_system && !ws_installation_copy_program(places->worker_program.text, error)))
        return false;
    fprintf(join->installed, "  settings   %s\n  key        %s\n  program    %s\n",
            join->files->settings.text, join->files->key.text, places->worker_program.text);
    if (!copies_program)
        fputs("             It is the desk's, and stays as it is; 'join' without a code replaces "
              "it.\n",
              join->installed);
    ws_installation_add_command(places, join->installed);
    return !is_desk || ws_autostart_install(places, join->installed, error);
}

// All that can fail on this machine comes before the invitation is used, and the key is on the
// disk before the coordinator hears of it.
static bool redeem(join_t *join, const ws_key_t *invitation, ws_error_t *error) {
    if (!reach(join, ws_membership_knock(&join->address, invitation, error), error))
        return false;
    join->has_written = true;
    ws_key_destroy(join->key);
    join->key = ws_key_new_member(join->role, invitation->coordinator);
    if (!save_settings(join, &join->files->pending_settings, error) || !save_key(join, error) ||
        (join->is_first && !install(join, error)))
        return false;
    const ws_membership_answer_t answer = ws_membership_enrol(
        &join->address, invitation, join->key, !join->has_chosen_name, &join->name, error);
    join->may_be_admitted = answer == WS_ANSWER_DONE || answer == WS_ANSWER_LOST;
    return explain_answer(join, answer, error);
}

static bool have_key_admitted(join_t *join, ws_error_t *error) {
    if (join->is_admitted)
        return true;
    ws_key_t *invitation = ws_invitation_code_key(join->wishes->code);
    const bool ok = redeem(join, invitation, error);
    ws_key_destroy(invitation);
    return ok;
}

static bool start_worker(const ws_places_t *places, ws_error_t *error) {
    return ws_autostart_start(places, error) &&
           (ws_presence_await_worker(places->worker_folder.text) ||
            ws_fail(error, "the worker was started, but does not run"));
}

static bool complete(join_t *join, ws_error_t *error) {
    if (!join->has_chosen_name)
        ws_params_set_text(join->settings, WS_SAVED_NAME, join->name.text);
    return (streq(join->key->holder.name, join->name.text) || save_key(join, error)) &&
           (join->has_installed || install(join, error)) &&
           save_settings(join, &join->files->settings, error) &&
           (join->role != WS_WORKER || start_worker(join->places, error));
}

static void undo_first_join(const join_t *join, ws_error_t *error) {
    ws_error_t failure;
    if (join->has_written &&
        !ws_member_remove(join->places, join->role, join->may_be_admitted, &failure))
        ws_text_append(error->text, sizeof error->text,
                       "\nWhat was set up could not be removed: %s", failure.text);
    else if (join->may_be_admitted)
        ws_text_append(
            error->text, sizeof error->text,
            "\nOnly the new key is kept, in %s. The same line again finishes the join, "
            "even if the invitation is spent by then; 'wavesweep join --leave' gives it up.",
            join->files->folder.text);
}

static void tell(const join_t *join, const char *installed, FILE *report) {
    const char *address = ws_params_text(join->settings, WS_SAVED_CONNECT);
    if (join->is_admitted && !join->is_first)
        fprintf(
            report,
            "This %s has joined %s as %s before, and is set up again. No invitation was used.\n",
            join->role == WS_WORKER ? "desk" : "client", address, join->name.text);
    else
        fprintf(report, "Joined the farm at %s as the %s %s.\n", address,
                join->role == WS_WORKER ? "desk" : "client", join->name.text);
    fputs(installed, report);
    if (join->role == WS_WORKER)
        ws_desk_print_terms(report, join->settings);
    fprintf(
        report, "%s\n'wavesweep join --leave%s' removes it all.\n",
        join->role == WS_WORKER
            ? "'wavesweep join --status' shows what the worker does, and 'wavesweep pause' makes "
              "it rest."
            : "'wavesweep submit', 'status', 'cancel' and 'export' now need no --connect or --key.",
        join->places->is_system ? " --system" : "");
}

static bool join_locked(join_t *join, FILE *report, ws_error_t *error) {
    char *installed = NULL;
    size_t length = 0;
    join->installed = ws_text_stream_open(&installed, &length);
    join->is_first = !ws_has_joined(join->places, join->role);
    const bool ok = choose_settings(join, error) && find_earlier_key(join, error) &&
                    have_key_admitted(join, error) && complete(join, error);
    ws_text_stream_close(join->installed);
    if (ok || !join->is_first)
        ws_file_remove(join->files->pending_settings.text);
    if (ok)
        tell(join, installed, report);
    else if (join->is_first)
        undo_first_join(join, error);
    free(installed);
    ws_key_destroy(join->key);
    ws_params_destroy(join->settings);
    return ok;
}

bool ws_join(const ws_places_t *places, const ws_join_wishes_t *wishes, FILE *report,
             ws_error_t *error) {
    const ws_key_role_t role = wishes->role;
    join_t join = {
        .places = places, .files = ws_member_files(places, role), .wishes = wishes, .role = role};
    const char *folder = join.files->folder.text;
    if (!ws_installation_begin(places, error) || !ws_installation_make_folder(folder, error))
        return false;
    const int lock = ws_folder_lock(places->settings_folder.text);
    const bool ok = lock >= 0 ? join_locked(&join, report, error)
                              : ws_fail(error, "%s: %s", folder, strerror(errno));
    if (lock >= 0)
        ws_folder_unlock(lock);
    ws_installation_remove_empty_folder(folder);
    ws_installation_remove_empty_folder(places->settings_folder.text);
    return ok;
}
