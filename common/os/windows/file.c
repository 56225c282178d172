// ws_file_create_like serves only databases, which the Windows program does not open.
#include "common/os/file.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/open_file.h"
#include "common/os/sync/lock.h"
#include "common/os/windows/privacy.h"

#include <errno.h>
#include <sodium.h>

// A virus scanner or an indexer may hold a file for a moment.
enum { BUSY_RETRIES = 20, BUSY_RETRY_MS = 50 };

// A new file beside the one that it is to replace.
typedef struct {
    char target[WS_MAX_PATH_BYTES], path[WS_MAX_PATH_BYTES + 16];
    HANDLE handle;
} draft_t;

static bool fail_to_write(const char *path, ws_error_t *error) {
    return ws_fail(error, "cannot write %.300s: %s", path, strerror(errno));
}

// Returns INVALID_HANDLE_VALUE, with errno set, on failure.
static HANDLE create(const char *path, bool is_private) {
    SECURITY_ATTRIBUTES attributes = {.nLength = sizeof attributes};
    if (is_private && !ws_private_attributes(&attributes))
        return INVALID_HANDLE_VALUE;
    HANDLE file = CreateFileW(ws_wide(path).text, GENERIC_WRITE, 0, &attributes, CREATE_NEW,
                              FILE_ATTRIBUTE_NORMAL, NULL);
    if (file == INVALID_HANDLE_VALUE)
        ws_set_errno_from_windows();
    LocalFree(attributes.lpSecurityDescriptor);
    return file;
}

static bool follow_link(const char *path, char target[WS_MAX_PATH_BYTES]) {
    const DWORD attributes = GetFileAttributesW(ws_wide(path).text);
    if (attributes == INVALID_FILE_ATTRIBUTES || !(attributes & FILE_ATTRIBUTE_REPARSE_POINT))
        return false;
    int descriptor = ws_file_open_to_read(path);
    const bool ok = descriptor >= 0 && ws_file_find_path(descriptor, target);
    ws_descriptor_close(&descriptor);
    return ok;
}

static bool open_draft(draft_t *draft, const char *path, bool is_secret, ws_error_t *error) {
    if (is_secret || !follow_link(path, draft->target))
        snprintf(draft->target, sizeof draft->target, "%s", path);
    snprintf(draft->path, sizeof draft->path, "%s.%08x.tmp", draft->target, randombytes_random());
    draft->handle = create(draft->path, is_secret);
    if (draft->handle != INVALID_HANDLE_VALUE)
        return true;
    fail_to_write(path, error);
    error->is_bad_input = !is_secret;
    return false;
}

static bool write_and_close(HANDLE file, ws_reader_t bytes) {
    bool ok = true;
    for (DWORD written = 0; ok && bytes.left > 0;) {
        ok = WriteFile(file, bytes.bytes, (DWORD)WS_MIN(bytes.left, (size_t)1 << 24), &written,
                       NULL);
        bytes = (ws_reader_t){bytes.bytes + written, bytes.left - written};
    }
    ok = (ok && FlushFileBuffers(file)) || ws_set_errno_from_windows();
    CloseHandle(file);
    return ok;
}

static bool take_place(const draft_t *draft) {
    for (int retries = 0; rename(draft->path, draft->target) != 0; retries++) {
        if (retries == BUSY_RETRIES || (errno != EBUSY && errno != EACCES))
            return false;
        Sleep(BUSY_RETRY_MS);
    }
    return true;
}

static bool replace(const char *path, ws_reader_t bytes, bool is_secret, ws_error_t *error) {
    draft_t draft;
    if (!open_draft(&draft, path, is_secret, error))
        return false;
    if (write_and_close(draft.handle, bytes) && take_place(&draft))
        return true;
    fail_to_write(path, error);
    ws_file_remove(draft.path);
    return false;
}

bool ws_file_replace(const char *path, ws_reader_t bytes, ws_error_t *error) {
    return replace(path, bytes, false, error);
}

bool ws_file_replace_secret(const char *path, ws_reader_t bytes, ws_error_t *error) {
    return replace(path, bytes, true, error);
}

bool ws_file_can_be_replaced(const char *path, ws_error_t *error) {
    draft_t draft;
    const bool ok = open_draft(&draft, path, false, error);
    if (ok) {
        CloseHandle(draft.handle);
        ws_file_remove(draft.path);
    }
    return ok;
}

bool ws_file_create_private(const char *path) {
    HANDLE file = create(path, true);
    return file != INVALID_HANDLE_VALUE && CloseHandle(file);
}

void ws_file_remove(const char *path) {
    DeleteFileW(ws_wide(path).text);
}

static char *temporary_folder;

static void find_temporary_folder(void) {
    wchar_t path[MAX_PATH + 2] = L"";
    GetTempPathW(ARRAYSIZE(path), path);
    temporary_folder = ws_narrow(path);
}

const char *ws_folder_for_temporary_files(void) {
    static ws_once_t once;
    ws_once(&once, find_temporary_folder);
    return temporary_folder;
}

bool ws_folder_create_private(const char *path) {
    SECURITY_ATTRIBUTES attributes;
    if (!ws_private_attributes(&attributes))
        return false;
    const bool ok = CreateDirectoryW(ws_wide(path).text, &attributes) ||
                    GetLastError() == ERROR_ALREADY_EXISTS || ws_set_errno_from_windows();
    LocalFree(attributes.lpSecurityDescriptor);
    return ok;
}

// Windows cannot lock a folder, so the lock is a file in it that goes with its only handle.
int ws_folder_lock(const char *path) {
    char name[WS_MAX_PATH_BYTES];
    snprintf(name, sizeof name, "%s\\.wavesweep-lock", path);
    // Access is also denied for a moment while the last holder's file is being removed.
    for (int denials = 0;; Sleep(BUSY_RETRY_MS)) {
        const int descriptor =
            ws_descriptor_of(CreateFileW(ws_wide(name).text, GENERIC_WRITE, 0, NULL, OPEN_ALWAYS,
                                         FILE_FLAG_DELETE_ON_CLOSE, NULL));
        if (descriptor >= 0 || (errno != EBUSY && (errno != EACCES || ++denials > BUSY_RETRIES)))
            return descriptor;
    }
}

// Each change of the folder has been written through already.
void ws_folder_unlock(int descriptor) {
    _close(descriptor);
}
