#include "worker/desk/overview.h"

#include "bridge/code.h"
#include "worker/desk/joining.h"
#include "worker/desk/presence.h"
#include "worker/desk/settings.h"

#include <inttypes.h>

void ws_desk_print_terms(FILE *to, const ws_params_t *settings) {
    fputs("  computes   while this machine is free", to);
    if (ws_params_is_set(settings, WS_SAVED_HOURS))
        fprintf(to, ", in the hours %s", ws_params_text(settings, WS_SAVED_HOURS));
    if (ws_params_is_set(settings, WS_SAVED_THREADS))
        fprintf(to, ", on %s of its threads", ws_params_text(settings, WS_SAVED_THREADS));
    fprintf(to, "\n  runs       %s\n",
            ws_params_is_set(settings, WS_SAVED_ACCEPT_MODELS) && !ws_code_obstacle()
                ? "any code that the farm's clients submit"
                : "only the built-in models");
    if (ws_params_is_set(settings, WS_SAVED_RELEASE_KEY))
        fprintf(to, "  updates    itself, to programs signed by release key %.16s\n",
                ws_params_text(settings, WS_SAVED_RELEASE_KEY));
    else
        fputs("  updates    are not accepted\n", to);
}

static void print_age(FILE *to, int64_t since_s) {
    const int64_t age_s = time(NULL) - since_s;
    if (age_s < 120)
        fprintf(to, "%" PRId64 " s", age_s > 0 ? age_s : 0);
    else if (age_s < 7200)
        fprintf(to, "%" PRId64 " min", age_s / 60);
    else
        fprintf(to, "%" PRId64 " h", age_s / 3600);
}

static void print_activity(FILE *to, const ws_places_t *places) {
    const ws_desk_activity_t activity = ws_presence_read(places->worker_folder.text);
    if (activity.is_running)
        fprintf(to, "  worker     %s", activity.since_s ? activity.text : "starting");
    else
        fprintf(to, "  worker     not running; 'wavesweep join%s' starts it",
                places->is_system ? " --system" : "");
    if (!activity.is_running && activity.since_s)
        fprintf(to, "\n  last       %s", activity.text);
    if (activity.since_s) {
        fputs(activity.is_running ? " (for " : " (", to);
        print_age(to, activity.since_s);
        fputs(activity.is_running ? ")" : " ago)", to);
    }
    fputc('\n', to);
}

static void print_member(FILE *to, const ws_places_t *places, ws_key_role_t role) {
    const ws_member_files_t *files = ws_member_files(places, role);
    const char *kind = role == WS_CLIENT ? "Client" : "Desk";
    if (!ws_has_joined(places, role)) {
        fprintf(to,
                "%s: a join is unfinished, or its settings are gone. Paste its line again, or run "
                "'wavesweep join --leave'.\n",
                kind);
        return;
    }
    ws_error_t error;
    ws_params_t *settings = ws_saved_settings_read(files->settings.text, &error);
    if (settings)
        fprintf(to, "%s%s%s of the farm at %s%s\n", kind,
                ws_params_is_set(settings, WS_SAVED_NAME) ? " " : "",
                ws_params_text(settings, WS_SAVED_NAME), ws_params_text(settings, WS_SAVED_CONNECT),
                places->is_system ? ", as a system service" : "");
    else
        fprintf(to, "%s whose settings are wrong: %s\n", kind, error.text);
    if (role == WS_WORKER)
        print_activity(to, places);
    if (role == WS_WORKER && settings)
        ws_desk_print_terms(to, settings);
    fprintf(to, "  settings   %s\n", files->settings.text);
    ws_params_destroy(settings);
}

bool ws_desk_print_overview(FILE *to) {
    bool has_any = false;
    for (int is_system = 1; is_system >= 0; is_system--) {
        ws_places_t places;
        ws_error_t ignored;
        if (!ws_places_find(&places, is_system, &ignored))
            continue;
        for (ws_key_role_t role = WS_WORKER; role <= WS_CLIENT; role++)
            if (ws_has_begun_to_join(&places, role)) {
                print_member(to, &places, role);
                has_any = true;
            }
    }
    return has_any;
}
