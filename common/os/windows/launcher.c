#include "common/os/windows/launcher.h"

#include "common/os/file.h"
#include "common/os/file_steps.h"
#include "common/os/windows/successors.h"
#include "common/os/windows/win32.h"
#include "common/text.h"

#include <errno.h>

enum { MAX_PROGRAM_BYTES = 1 << 28 };

static const char ENDING[] = ".exe", LAUNCHER_ENDING[] = "-background.exe";

static ws_launcher_path_t with_ending(const char *path, const char *old, const char *new) {
    const size_t kept = strlen(path) - (ws_text_ends_with(path, old) ? strlen(old) : 0);
    ws_launcher_path_t changed;
    snprintf(changed.text, sizeof changed.text, "%.*s%s", (int)kept, path, new);
    return changed;
}

ws_launcher_path_t ws_launcher_path(const char *program) {
    return with_ending(program, ENDING, LAUNCHER_ENDING);
}

// Returns the field that holds the mark, or NULL if the bytes are no program.
static WORD *subsystem_of(uint8_t *image, size_t bytes) {
    const IMAGE_DOS_HEADER *start = (const IMAGE_DOS_HEADER *)image;
    if (bytes < sizeof *start || start->e_magic != IMAGE_DOS_SIGNATURE ||
        (DWORD)start->e_lfanew + sizeof(IMAGE_NT_HEADERS) > bytes)
        return NULL;
    IMAGE_NT_HEADERS *headers = (IMAGE_NT_HEADERS *)(image + start->e_lfanew);
    return headers->Signature == IMAGE_NT_SIGNATURE ? &headers->OptionalHeader.Subsystem : NULL;
}

bool ws_launcher_write(const char *program, ws_error_t *error) {
    ws_buffer_t image = {0};
    bool ok = ws_file_read_whole(program, MAX_PROGRAM_BYTES, &image) ||
              ws_fail(error, "cannot read %.300s: %s", program, strerror(errno));
    WORD *subsystem = ok ? subsystem_of(image.bytes, image.length) : NULL;
    if (subsystem)
        *subsystem = IMAGE_SUBSYSTEM_WINDOWS_GUI;
    ok = ok && (subsystem || ws_fail(error, "%.300s is no program for Windows", program)) &&
         ws_file_replace(ws_launcher_path(program).text, ws_reader_of(&image), error);
    ws_buffer_clear(&image);
    return ok;
}

void ws_launcher_run(void) {
    if (*subsystem_of((uint8_t *)GetModuleHandleW(NULL), SIZE_MAX) != IMAGE_SUBSYSTEM_WINDOWS_GUI)
        return;
    char *own_path = ws_narrow(ws_own_program_path().text);
    const ws_launcher_path_t installed = with_ending(own_path, LAUNCHER_ENDING, ENDING);
    ws_successor_settle(installed.text);
    const ws_wide_t program = ws_wide(installed.text);
    free(own_path);
    PROCESS_INFORMATION child;
    const bool ok = CreateProcessW(program.text, _wcsdup(GetCommandLineW()), NULL, NULL, FALSE,
                                   CREATE_NO_WINDOW, NULL, NULL,
                                   &(STARTUPINFOW){.cb = sizeof(STARTUPINFOW)}, &child);
    ExitProcess(ok ? EXIT_SUCCESS : EXIT_FAILURE);
}
