#include "worker/desk/removal.h"

#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/setup/autostart.h"
#include "common/os/setup/installation.h"
#include "worker/desk/membership.h"
#include "worker/desk/presence.h"
#include "worker/desk/settings.h"

bool ws_desk_stop_worker(const ws_places_t *places, ws_error_t *error) {
    ws_autostart_stop(places);
    return ws_presence_stop_worker(places->worker_folder.text, error);
}

static bool remove_worker(const ws_places_t *places, ws_error_t *error) {
    static const char *const FILES[] = {WS_WORKER_ACTIVITY_FILE, WS_WORKER_LOCK_FILE,
                                        WS_WORKER_LOG_FILE, WS_WORKER_STOP_FILE};
    if (!ws_desk_stop_worker(places, error) || !ws_autostart_remove(places, error))
        return false;
    for (size_t i = 0; i < WS_COUNT_OF(FILES); i++)
        ws_file_remove(ws_path_format("%s/%s", places->worker_folder.text, FILES[i]).text);
    return true;
}

// The role's folder goes last, so that what a failure leaves is found again.
bool ws_member_remove(const ws_places_t *places, ws_key_role_t role, bool keeps_key,
                      ws_error_t *error) {
    if (role == WS_WORKER && !remove_worker(places, error))
        return false;
    if (!ws_has_joined(places, role == WS_WORKER ? WS_CLIENT : WS_WORKER)) {
        ws_installation_remove_command(places);
        if (!ws_installation_remove_folder(places->command_folder.text, error))
            return false;
    }
    const ws_member_files_t *files = ws_member_files(places, role);
    ws_file_remove(files->settings.text);
    if (!keeps_key && !ws_installation_remove_folder(files->folder.text, error))
        return false;
    ws_installation_remove_empty_folder(places->settings_folder.text);
    return true;
}

static void give_up_key(const ws_places_t *places, ws_key_role_t role, FILE *report) {
    const ws_member_files_t *files = ws_member_files(places, role);
    if (!ws_file_name_is_taken(files->key.text))
        return;
    ws_error_t why;
    const bool is_pending =
        !ws_has_joined(places, role) && ws_file_name_is_taken(files->pending_settings.text);
    const ws_path_t *path = is_pending ? &files->pending_settings : &files->settings;
    ws_key_t *key = ws_key_read(files->key.text, role, &why);
    ws_params_t *settings = key ? ws_saved_settings_read(path->text, &why) : NULL;
    ws_address_t address;
    const ws_membership_answer_t answer =
        settings &&
                ws_address_parse(&address, ws_params_text(settings, WS_SAVED_CONNECT), false, &why)
            ? ws_membership_resign(&address, key, &why)
            : WS_ANSWER_NOT_DONE;
    if (answer == WS_ANSWER_DONE)
        fprintf(report, "The coordinator has dropped the %s key %s.\n", ws_key_role_name(role),
                key->holder.name);
    else if (answer != WS_ANSWER_NOT_ADMITTED)
        fprintf(report,
                "The coordinator could not be told: %s\n"
                "The key is deleted here. To free its name, run there: wavesweep keygen KEYS "
                "--revoke %s\n",
                why.text, key ? key->holder.name : "NAME");
    ws_key_destroy(key);
    ws_params_destroy(settings);
}

bool ws_leave(const ws_places_t *places, ws_key_role_t role, FILE *report, ws_error_t *error) {
    if (!ws_installation_begin(places, error) ||
        (role == WS_WORKER && !ws_desk_stop_worker(places, error)))
        return false;
    give_up_key(places, role, report);
    if (!ws_member_remove(places, role, false, error))
        return false;
    fputs(role == WS_WORKER ? "The worker has stopped, and all that was set up for it is removed.\n"
                            : "The client's key and settings are removed.\n",
          report);
    return true;
}
