#include "common/os/setup/linux/home.h"
#include "common/os/setup/system_places.h"

#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

const char ws_path_separator = '/';
const char ws_program_file_name[] = "wavesweep";

static const char *absolute_path_in(const char *variable) {
    const char *path = getenv(variable);
    return path && *path == '/' ? path : NULL;
}

ws_path_t ws_home_path(const char *name) {
    if (*ws_places_root())
        return ws_path_format("%s/home/%s", ws_places_root(), name);
    const char *home = absolute_path_in("HOME");
    const struct passwd *account = home ? NULL : getpwuid(geteuid());
    if (account && *account->pw_dir == '/')
        home = account->pw_dir;
    return home ? ws_path_format("%s/%s", home, name) : (ws_path_t){""};
}

static ws_path_t base_folder(const char *variable, const char *usual) {
    const char *chosen = *ws_places_root() ? NULL : absolute_path_in(variable);
    return chosen ? ws_path_format("%s", chosen) : ws_home_path(usual);
}

ws_path_t ws_home_config_folder(void) {
    return base_folder("XDG_CONFIG_HOME", ".config");
}

// SELinux lets systemd start a program in /opt, but none in /var/lib.
bool ws_system_places_find(ws_places_t *places, ws_error_t *error) {
    if (places->is_system) {
        places->settings_folder = ws_path_format("%s/etc/wavesweep", ws_places_root());
        places->command_folder = ws_path_format("%s/opt/wavesweep-desk", ws_places_root());
        return true;
    }
    const ws_path_t config = ws_home_config_folder();
    const ws_path_t data = base_folder("XDG_DATA_HOME", ".local/share");
    places->settings_folder = ws_path_format("%s/wavesweep", config.text);
    places->command_folder = ws_path_format("%s/wavesweep-desk", data.text);
    return (*config.text && *data.text) || ws_fail(error, "this user has no home folder; set HOME");
}

bool ws_user_is_administrator(void) {
    return geteuid() == 0;
}

ws_user_name_t ws_user_name(void) {
    ws_user_name_t name;
    const struct passwd *account = getpwuid(geteuid());
    snprintf(name.text, sizeof name.text, "%s", account ? account->pw_name : "");
    return name;
}
