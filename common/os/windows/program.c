#include "common/os/program.h"

#include "common/memory.h"
#include "common/os/file.h"
#include "common/os/file_steps.h"
#include "common/os/signals.h"
#include "common/os/windows/successors.h"
#include "common/os/windows/supervisor.h"
#include "common/os/windows/win32.h"
#include "common/text.h"
#include "common/version.h"

#define ENDING ".exe"
#define SUCCESSOR_WORD "update-"
// In a successor, it names the event by which its parent asks it to stop.
#define HANDED_OVER "WAVESWEEP_HANDED_OVER"

enum { MAX_PROGRAM_BYTES = 1 << 28, LOOK_MS = 50, GRACE_MS = 4000 };

typedef struct {
    char text[WS_MAX_VERSION_BYTES + 1];
} version_t;

static char **own_arguments;

const char *const *ws_program_arguments(void) {
    return (const char *const *)own_arguments;
}

static size_t length_without_ending(const char *path) {
    return strlen(path) - (ws_text_ends_with(path, ENDING) ? strlen(ENDING) : 0);
}

// Returns where the version's part of a successor's name starts, or NULL for any other name.
static const char *find_version(const char *path, version_t *version) {
    const char *part = NULL;
    for (const char *at = basename(path); (at = strstr(at, "." SUCCESSOR_WORD)); at++)
        part = at;
    if (!part)
        return NULL;
    const char *text = part + strlen("." SUCCESSOR_WORD);
    snprintf(version->text, sizeof version->text, "%.*s", (int)length_without_ending(text), text);
    return ws_text_ends_with(text, ENDING) && ws_version_is_valid(version->text) ? part : NULL;
}

bool ws_program_find_installed(ws_program_path_t *installed) {
    char *path = ws_narrow(ws_own_program_path().text);
    version_t version;
    const char *part = find_version(path, &version);
    if (part)
        snprintf(installed->text, sizeof installed->text, "%.*s" ENDING, (int)(part - path), path);
    else
        snprintf(installed->text, sizeof installed->text, "%s", path);
    free(path);
    return *installed->text || ws_set_errno_from_windows();
}

ws_program_path_t ws_program_companion(const char *installed, const char *word, bool is_program) {
    ws_program_path_t path;
    snprintf(path.text, sizeof path.text, "%.*s.%s%s", (int)length_without_ending(installed),
             installed, word, is_program ? ENDING : "");
    return path;
}

ws_program_path_t ws_program_successor(const char *installed, const char *version) {
    char word[sizeof SUCCESSOR_WORD + sizeof(version_t)];
    snprintf(word, sizeof word, SUCCESSOR_WORD "%s", version);
    return ws_program_companion(installed, word, true);
}

// Release the list with free().
static version_t *list_successors(const char *installed, size_t *count) {
    version_t *versions = NULL;
    *count = 0;
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(ws_wide(ws_program_successor(installed, "*").text).text, &entry);
    if (search == INVALID_HANDLE_VALUE)
        return NULL;
    do {
        char *name = ws_narrow(entry.cFileName);
        versions = ws_resize(versions, *count + 1, sizeof *versions);
        *count += find_version(name, &versions[*count]) != NULL;
        free(name);
    } while (FindNextFileW(search, &entry));
    FindClose(search);
    return versions;
}

// Returns "" if there is none.
static version_t newest_successor(const char *installed) {
    size_t count = 0;
    version_t *versions = list_successors(installed, &count), newest = {""};
    for (size_t i = 0; i < count; i++)
        if (i == 0 || ws_version_compare(versions[i].text, newest.text) > 0)
            newest = versions[i];
    free(versions);
    return newest;
}

// Windows refuses to remove a file that runs.
void ws_program_remove_superseded(const char *installed) {
    size_t count = 0;
    version_t *versions = list_successors(installed, &count);
    for (size_t i = 0; i < count; i++)
        if (ws_version_compare(versions[i].text, ws_version()) < 0)
            ws_file_remove(ws_program_successor(installed, versions[i].text).text);
    free(versions);
}

void ws_successor_settle(const char *installed) {
    const version_t newest = newest_successor(installed);
    ws_buffer_t program = {0};
    ws_stamp_t stamp;
    ws_error_t ignored;
    if (*newest.text && ws_file_read_whole(installed, MAX_PROGRAM_BYTES, &program) &&
        ws_stamp_find(ws_reader_of(&program), &stamp, &ignored) &&
        ws_version_compare(newest.text, stamp.version) > 0)
        rename(ws_program_successor(installed, newest.text).text, installed);
    ws_buffer_clear(&program);
}

// A console tells all its programs of Ctrl-C, but other signals reach only this process. So it
// passes them on, and gives the successor a moment to end in its own way.
static ws_process_end_t await_successor(ws_pid_t child, HANDLE stop) {
    ws_process_end_t end;
    for (int stopping_ms = 0; !ws_process_try_reap(child, &end); Sleep(LOOK_MS))
        if (ws_stop_signal && SetEvent(stop) && (stopping_ms += LOOK_MS) > GRACE_MS)
            return (ws_process_end_t){.exit_status = WS_EXIT_INTERRUPTED};
    return end;
}

// Returns only if the successor cannot be started, as when a virus scanner has blocked it.
static void hand_over(const char *successor) {
    char variable[MAX_PATH];
    snprintf(variable, sizeof variable, HANDED_OVER "=wavesweep-successor-%lu",
             GetCurrentProcessId());
    HANDLE stop = CreateEventW(NULL, TRUE, FALSE, ws_wide(strchr(variable, '=') + 1).text);
    const ws_pid_t child =
        ws_process_start(&(ws_launch_t){.program = successor,
                                        .arguments = ws_program_arguments(),
                                        .variables = (const char *[]){variable, NULL}});
    if (!child) {
        CloseHandle(stop);
        return;
    }
    ws_catch_stop_signals();
    const ws_process_end_t end = await_successor(child, stop);
    exit(end.has_crashed  ? (int)STATUS_NONCONTINUABLE_EXCEPTION
         : end.was_killed ? WS_EXIT_FAILED
                          : end.exit_status);
}

static void CALLBACK on_stop_event(void *context, BOOLEAN has_timed_out) {
    (void)context, (void)has_timed_out;
    if (!ws_stop_signal)
        ws_stop_signal = SIGINT;
}

static void stand_in_for_parent(const char *event_name) {
    HANDLE stop = OpenEventW(SYNCHRONIZE, FALSE, ws_wide(event_name).text), wait = NULL;
    if (stop)
        RegisterWaitForSingleObject(&wait, stop, on_stop_event, NULL, INFINITE, WT_EXECUTEONLYONCE);
    SetEnvironmentVariableW(L"" HANDED_OVER, NULL);
    ws_process_end_with_parent();
}

void ws_program_begin(char **arguments) {
    own_arguments = arguments;
    const char *event_name = getenv(HANDED_OVER);
    if (event_name) {
        stand_in_for_parent(event_name);
        return; // even if its stamp is older than its name, or it would start itself for ever
    }
    ws_program_path_t installed;
    if (!ws_program_find_installed(&installed))
        return;
    const version_t newest = newest_successor(installed.text);
    if (*newest.text && ws_version_compare(newest.text, ws_version()) > 0)
        hand_over(ws_program_successor(installed.text, newest.text).text);
}

// The supervisor starts its own file again, which hands over to the newest successor.
void ws_program_start_again(const char *installed) {
    (void)installed;
    if (!ws_stop_signal)
        ws_supervisor_start_again();
}
