// Who may open a file. Private is what only its user and the administrators can open.
#pragma once

#include "common/os/windows/win32.h"

typedef struct {
    char text[200]; // such as "S-1-5-21-1-2-3-1001"
} ws_user_id_t;

// Returns the security identifier of this process's user.
ws_user_id_t ws_own_user(void);

// Fills in the attributes that make a new file or folder private, and the files in that folder.
// Release their lpSecurityDescriptor with LocalFree. Sets errno on failure.
bool ws_private_attributes(SECURITY_ATTRIBUTES *attributes);

// Returns whether the file's access list admits none but its owner, this process's user, the
// administrators, SYSTEM, LocalService and single services. The handle needs READ_CONTROL.
bool ws_is_private(HANDLE file);
