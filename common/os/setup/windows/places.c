#include "common/os/setup/system_places.h"

#include "common/os/windows/win32.h"

const char ws_path_separator = '\\';
const char ws_program_file_name[] = "wavesweep.exe";

// It is not taken from the environment, which for a service may lack it.
static ws_path_t program_files_folder(void) {
    ws_wide_t wide = {L""};
    RegGetValueW(HKEY_LOCAL_MACHINE, L"SOFTWARE\\Microsoft\\Windows\\CurrentVersion",
                 L"ProgramFilesDir", RRF_RT_REG_SZ, NULL, wide.text, &(DWORD){sizeof wide.text});
    char *narrow = ws_narrow(wide.text);
    const ws_path_t folder = ws_path_format("%s", narrow);
    free(narrow);
    return folder;
}

// Not the roaming profile, since a key belongs to one machine. And not ProgramData, where any user
// could make the folder first.
static ws_path_t base_folder(bool is_system) {
    if (*ws_places_root())
        return ws_path_format("%s/%s", ws_places_root(), is_system ? "system" : "home");
    const char *own = getenv("LOCALAPPDATA");
    return is_system ? program_files_folder() : ws_path_format("%s", own ? own : "");
}

bool ws_system_places_find(ws_places_t *places, ws_error_t *error) {
    const ws_path_t base = base_folder(places->is_system);
    places->settings_folder = ws_path_format("%s/wavesweep", base.text);
    places->command_folder = ws_path_format("%s/wavesweep/program", base.text);
    return *base.text || ws_fail(error, "Windows does not say where %s is",
                                 places->is_system ? "Program Files" : "LOCALAPPDATA");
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
