#include "common/os/program.h"

#include "common/os/linux/crash_variable.h"
#include "common/os/signals.h"
#include "common/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char **own_arguments;

void ws_program_begin(char **arguments) {
    own_arguments = arguments;
}

const char *const *ws_program_arguments(void) {
    return (const char *const *)own_arguments;
}

bool ws_program_find_installed(ws_program_path_t *installed) {
    static const char REPLACED[] = " (deleted)"; // what the kernel adds once another has the name
    const ssize_t length = readlink("/proc/self/exe", installed->text, sizeof installed->text - 1);
    if (length < 0)
        return false;
    installed->text[length] = '\0';
    if (ws_text_ends_with(installed->text, REPLACED))
        installed->text[(size_t)length - strlen(REPLACED)] = '\0';
    return true;
}

ws_program_path_t ws_program_companion(const char *installed, const char *word, bool is_program) {
    (void)is_program;
    ws_program_path_t path;
    snprintf(path.text, sizeof path.text, "%s.%s", installed, word);
    return path;
}

ws_program_path_t ws_program_successor(const char *installed, const char *version) {
    (void)version;
    ws_program_path_t path;
    snprintf(path.text, sizeof path.text, "%s", installed);
    return path;
}

void ws_program_remove_superseded(const char *installed) {
    (void)installed; // the rename has removed it
}

void ws_program_start_again(const char *installed) {
    // A signal that was caught between the check and the exec would be lost.
    signal(SIGINT, SIG_DFL);
    signal(SIGTERM, SIG_DFL);
    unsetenv(WS_CRASH_VARIABLE);
    if (!ws_stop_signal)
        execv(installed, own_arguments);
    const int cause = errno;
    ws_catch_stop_signals();
    errno = cause;
}
