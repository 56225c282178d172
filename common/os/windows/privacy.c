#include "common/os/windows/privacy.h"

#include <aclapi.h>
#include <sddl.h>

static ws_user_id_t text_of(PSID user) {
    ws_user_id_t id = {""};
    char *text = NULL;
    if (ConvertSidToStringSidA(user, &text))
        snprintf(id.text, sizeof id.text, "%s", text);
    LocalFree(text);
    return id;
}

ws_user_id_t ws_own_user(void) {
    union {
        TOKEN_USER token;
        char room[sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE];
    } answer;
    HANDLE token = NULL;
    DWORD bytes = 0;
    if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token))
        return (ws_user_id_t){""};
    const bool ok = GetTokenInformation(token, TokenUser, &answer, sizeof answer, &bytes);
    CloseHandle(token);
    return ok ? text_of(answer.token.User.Sid) : (ws_user_id_t){""};
}

bool ws_private_attributes(SECURITY_ATTRIBUTES *attributes) {
    // Nothing is inherited (P), and full access (FA) goes to the user, SYSTEM and Administrators.
    char text[300];
    snprintf(text, sizeof text, "D:P(A;OICI;FA;;;%s)(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)",
             ws_own_user().text);
    *attributes = (SECURITY_ATTRIBUTES){.nLength = sizeof *attributes};
    return ConvertStringSecurityDescriptorToSecurityDescriptorA(
               text, SDDL_REVISION_1, &attributes->lpSecurityDescriptor, NULL) ||
           ws_set_errno_from_windows();
}

static bool is_trusted(PSID user, PSID owner) {
    static const char SERVICE[] = "S-1-5-80-", ALL_SERVICES[] = "S-1-5-80-0", OWNER[] = "S-1-3-4";
    const ws_user_id_t id = text_of(user);
    return (owner && EqualSid(user, owner)) || IsWellKnownSid(user, WinLocalSystemSid) ||
           IsWellKnownSid(user, WinLocalServiceSid) ||
           IsWellKnownSid(user, WinBuiltinAdministratorsSid) || strcmp(id.text, OWNER) == 0 ||
           (*id.text && strcmp(id.text, ws_own_user().text) == 0) ||
           (strncmp(id.text, SERVICE, strlen(SERVICE)) == 0 && strcmp(id.text, ALL_SERVICES) != 0);
}

static bool admits_stranger(ACCESS_ALLOWED_ACE *entry, PSID owner) {
    const DWORD harmless = READ_CONTROL | SYNCHRONIZE | FILE_READ_ATTRIBUTES | FILE_READ_EA;
    if (entry->Header.AceType == ACCESS_DENIED_ACE_TYPE ||
        entry->Header.AceFlags & INHERIT_ONLY_ACE)
        return false;
    return entry->Header.AceType != ACCESS_ALLOWED_ACE_TYPE ||
           (entry->Mask & ~harmless && !is_trusted(&entry->SidStart, owner));
}

// A file without a list, as on FAT, is open to all.
bool ws_is_private(HANDLE file) {
    PSECURITY_DESCRIPTOR description = NULL;
    PSID owner = NULL;
    ACL *list = NULL;
    if (GetSecurityInfo(file, SE_FILE_OBJECT,
                        OWNER_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION, &owner, NULL, &list,
                        NULL, &description) != ERROR_SUCCESS)
        return false;
    bool is_private = list != NULL;
    for (DWORD i = 0; is_private && i < list->AceCount; i++) {
        void *entry = NULL;
        is_private = GetAce(list, i, &entry) && !admits_stranger(entry, owner);
    }
    LocalFree(description);
    return is_private;
}
