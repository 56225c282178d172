#include "report/plot/gnuplot.h"

#include "common/memory.h"
#include "common/os/clock.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LONGEST_RUN_MS = 60000, STANDARD_FILES = 3 };

// Files in memory stand for its standard ones, so that neither side can wait for the other.
static bool run(const int files[STANDARD_FILES], int *status, ws_error_t *error) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < STANDARD_FILES; i++)
        posix_spawn_file_actions_adddup2(&actions, files[i], i);
    signal(SIGCHLD, SIG_DFL); // if it was inherited as ignored, there would be no status
    pid_t pid = 0;
    const int cause = posix_spawnp(&pid, "gnuplot", &actions, NULL,
                                   (char *[]){"gnuplot", "--default-settings", NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (cause != 0)
        return ws_fail(error, "cannot start gnuplot: %s; on Debian, install gnuplot-nox",
                       strerror(cause));
    bool is_late = false;
    for (const int64_t end_ms = ws_clock_ms() + LONGEST_RUN_MS; waitpid(pid, status, WNOHANG) == 0;
         usleep(1000))
        if (ws_clock_ms() > end_ms)
            is_late |= kill(pid, SIGKILL) == 0;
    return !is_late || ws_fail(error, "gnuplot took over %d s; choose fewer points with --where",
                               LONGEST_RUN_MS / 1000);
}

static void read_all(int file, ws_buffer_t *bytes) {
    char chunk[BUFSIZ];
    lseek(file, 0, SEEK_SET);
    for (ssize_t count = 0; (count = read(file, chunk, sizeof chunk)) > 0;)
        ws_buffer_append(bytes, chunk, (size_t)count);
}

static bool fail_with_its_words(int file, ws_error_t *error) {
    enum { SHOWN_BYTES = 300 };
    ws_buffer_t words = {0};
    read_all(file, &words);
    ws_buffer_append_text(&words, "");
    ws_error_set(error, NULL, "gnuplot failed; it must be version 5.2 or later, with cairo: %s",
                 (char *)words.bytes + words.length - WS_MIN(words.length, (size_t)SHOWN_BYTES));
    ws_buffer_clear(&words);
    return false;
}

bool ws_gnuplot_draw(const ws_chart_t *chart, ws_canvas_t canvas, ws_buffer_t *picture,
                     ws_error_t *error) {
    char *script = NULL;
    size_t length = 0;
    FILE *memory = ws_text_stream_open(&script, &length);
    ws_script_write(memory, chart, canvas);
    ws_text_stream_close(memory);
    int files[STANDARD_FILES], status = 0;
    bool ok = true;
    for (size_t i = 0; i < STANDARD_FILES; i++)
        ok &= (files[i] = memfd_create("wavesweep-plot", MFD_CLOEXEC)) >= 0;
    ok = ((ok && pwrite(files[STDIN_FILENO], script, length, 0) == (ssize_t)length) ||
          ws_fail(error, "cannot hold the plot in memory: %s", strerror(errno))) &&
         run(files, &status, error) &&
         (status == 0 || fail_with_its_words(files[STDERR_FILENO], error));
    if (ok)
        read_all(files[STDOUT_FILENO], picture);
    for (size_t i = 0; i < STANDARD_FILES; i++)
        if (files[i] >= 0)
            close(files[i]);
    free(script);
    return ok;
}
