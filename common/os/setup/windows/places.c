#include "common/os/setup/system_places.h"

#include "common/os/windows/win32.h"

const char ws_path_separator = '\\';
const char ws_program_file_name[] = "wavesweep.exe";

// Not the roaming profile, since a key belongs to one machine. And not ProgramData, where any user
// could make the folder first.
bool ws_system_places_find(ws_places_t *places, ws_error_t *error) {
    const char *variable = places->is_system ? "ProgramFiles" : "LOCALAPPDATA";
    const ws_path_t for_test = ws_path_format("%s/%s", ws_places_root(), variable);
    const char *base = *ws_places_root() ? for_test.text : getenv(variable);
    if (!base || !*base)
        return ws_fail(error, "the variable %s is not set", variable);
    places->settings_folder = ws_path_format("%s/wavesweep", base);
    places->command_folder = ws_path_format("%s/wavesweep/program", base);
    return true;
}

bool ws_user_is_administrator(void) {
    BYTE administrators[SECURITY_MAX_SID_SIZE];
    DWORD bytes = sizeof administrators;
    BOOL is_member = FALSE;
    return CreateWellKnownSid(WinBuiltinAdministratorsSid, NULL, administrators, &bytes) &&
           CheckTokenMembership(NULL, administrators, &is_member) && is_member;
}

ws_user_name_t ws_user_name(void) {
    ws_user_name_t name;
    const char *given = getenv("USERNAME");
    snprintf(name.text, sizeof name.text, "%s", given ? given : "");
    return name;
}
