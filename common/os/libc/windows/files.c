// The functions of the C library that take names, which Windows would read in a local code page.
#include "common/os/libc/windows/wide.h"

#include <errno.h>

typedef struct {
    wchar_t text[8];
} mode_text_t;

static mode_text_t binary_mode(const char *mode) {
    mode_text_t result = {{(wchar_t)mode[0]}};
    size_t length = 1;
    if (strchr(mode, '+'))
        result.text[length++] = L'+';
    result.text[length++] = L'b';
    if (strchr(mode, 'x'))
        result.text[length++] = L'x';
    if (strchr(mode, 'e'))
        result.text[length] = L'N'; // no child inherits it
    return result;
}

FILE *ws_libc_fopen(const char *path, const char *mode) {
    const ws_wide_t wide = ws_wide(path);
    FILE *file = _wfopen(wide.text, binary_mode(mode).text);
    const DWORD attributes = file ? 0 : GetFileAttributesW(wide.text);
    if (attributes != INVALID_FILE_ATTRIBUTES && attributes & FILE_ATTRIBUTE_DIRECTORY)
        errno = EISDIR; // Windows says only that access is denied
    return file;
}

FILE *ws_libc_freopen(const char *path, const char *mode, FILE *stream) {
    FILE *file = _wfreopen(ws_wide(path).text, binary_mode(mode).text, stream);
    if (file == stderr)
        setvbuf(stderr, NULL, _IONBF, 0);
    return file;
}

int ws_libc_remove(const char *path) {
    const ws_wide_t wide = ws_wide(path);
    return RemoveDirectoryW(wide.text) ? 0 : _wremove(wide.text);
}

int ws_libc_rename(const char *path, const char *new_path) {
    const DWORD flags = MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH;
    return MoveFileExW(ws_wide(path).text, ws_wide(new_path).text, flags) ||
                   ws_set_errno_from_windows()
               ? 0
               : -1;
}

// A caller may keep a value for ever, so each distinct one is kept.
static char *keep(char *text) {
    typedef struct kept {
        char *text;
        struct kept *next;
    } kept_t;
    static kept_t *values;
    static SRWLOCK lock;
    AcquireSRWLockExclusive(&lock);
    kept_t **link = &values;
    while (*link && strcmp((*link)->text, text) != 0)
        link = &(*link)->next;
    if (*link)
        free(text);
    else if ((*link = malloc(sizeof **link)) != NULL)
        **link = (kept_t){text, NULL};
    text = *link ? (*link)->text : text;
    ReleaseSRWLockExclusive(&lock);
    return text;
}

char *ws_libc_getenv(const char *name) {
    wchar_t value[WS_WIDE_CHARACTERS];
    const DWORD length = GetEnvironmentVariableW(ws_wide(name).text, value, ARRAYSIZE(value));
    return length > 0 && length < ARRAYSIZE(value) ? keep(ws_narrow(value)) : NULL;
}
