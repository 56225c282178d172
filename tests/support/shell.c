#include "tests/support/shell.h"

#include "common/memory.h"
#include "common/os/clock.h"

#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { COMMAND_BYTES = 4096, OUTPUT_BYTES = 1 << 20, RUN_LIMIT_MS = 300000, WAIT_LIMIT_MS = 60000 };

#define FORMAT_COMMAND(command, format)                                                            \
    char command[COMMAND_BYTES];                                                                   \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    vsnprintf(command, sizeof(command), format, arguments);                                        \
    va_end(arguments)

static char scratch[64], out[OUTPUT_BYTES], err[OUTPUT_BYTES];

void sleep_ms(int duration_ms) {
    usleep((useconds_t)duration_ms * 1000);
}

int enter_scratch(void **unused) {
    (void)unused;
    snprintf(scratch, sizeof scratch, "/tmp/wavesweep-test-XXXXXX");
    if (!mkdtemp(scratch))
        return -1;
    // No test may see or change what the real user has joined.
    char root[sizeof scratch + 8];
    snprintf(root, sizeof root, "%s/root", scratch);
    setenv("WAVESWEEP_JOIN_ROOT", root, true);
    return chdir(scratch);
}

int leave_scratch(void **unused) {
    (void)unused;
    return chdir("/") != 0 ? -1 : finish(start("rm -rf %s", scratch));
}

static pid_t spawn(const char *before, const char *command) {
    char line[2 * COMMAND_BYTES];
    snprintf(line, sizeof line, "PATH='%s':'%s/tests':$PATH; %s %s", WS_PROGRAM_DIR, WS_PROGRAM_DIR,
             before, command);
    fflush(NULL);
    const pid_t pid = fork();
    if (pid != 0)
        return pid;
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    execl("/bin/sh", "sh", "-c", line, (char *)NULL);
    _exit(127);
}

pid_t start(const char *format, ...) {
    FORMAT_COMMAND(command, format);
    return spawn("exec", command);
}

int finish(pid_t pid) {
    const int64_t deadline_ms = ws_clock_ms() + RUN_LIMIT_MS;
    int status = 0;
    pid_t ended = 0;
    while ((ended = waitpid(pid, &status, WNOHANG)) == 0) {
        if (ws_clock_ms() > deadline_ms)
            kill(-pid, SIGKILL);
        sleep_ms(2);
    }
    if (ended < 0)
        return -1;
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

static void read_file(const char *path, char *text, size_t size) {
    FILE *file = fopen(path, "r");
    text[file ? fread(text, 1, size - 1, file) : 0] = '\0';
    if (file)
        fclose(file);
}

void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0)
        abort();
}

int shell(const char *format, ...) {
    FORMAT_COMMAND(command, format);
    const int status = finish(spawn("exec >.out 2>.err </dev/null;", command));
    read_file(".out", out, sizeof out);
    read_file(".err", err, sizeof err);
    return status;
}

int shown_unless(int expected, int status) {
    if (status != expected)
        fprintf(stderr, "%s%s", out, err);
    return status;
}

const char *shell_out(void) {
    return out;
}

const char *shell_err(void) {
    return err;
}

bool eventually(const char *format, ...) {
    FORMAT_COMMAND(command, format);
    for (const int64_t end_ms = ws_clock_ms() + WAIT_LIMIT_MS; ws_clock_ms() < end_ms; sleep_ms(20))
        if (shell("%s", command) == 0)
            return true;
    return false;
}

size_t children_of(pid_t pid, pid_t *children, size_t capacity) {
    shell("grep -ls '^PPid:.%d$' /proc/[0-9]*/status | cut -d/ -f3", pid);
    size_t count = 0;
    for (char *line = out; *line && count < capacity; line++)
        children[count++] = (pid_t)strtol(line, &line, 10);
    return count;
}

long memory_kb(pid_t pid, const char *name) {
    char path[64], status[8192];
    snprintf(path, sizeof path, "/proc/%d/status", pid);
    read_file(path, status, sizeof status);
    const char *line = strstr(status, name);
    return line ? strtol(line + strlen(name) + 1, NULL, 10) : 0;
}
