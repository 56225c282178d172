#include "report/page/refresher.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "report/output_file.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

// A large report comes less often, so that it takes no more than a tenth of a core.
enum { SHORTEST_PAUSE_MS = 5000, PAUSE_IN_DURATIONS = 10 };

struct ws_refresher {
    const char *database_path, *report_path;
    pid_t pid; // 0 between reports
    int64_t started_ms, due_ms;
};

ws_refresher_t *ws_refresher_new(const char *database_path, const char *report_path,
                                 ws_error_t *error) {
    if (!ws_check_report_path(report_path, error))
        return NULL;
    ws_refresher_t *refresher = ws_alloc(1, sizeof *refresher);
    *refresher = (ws_refresher_t){.database_path = database_path, .report_path = report_path};
    return refresher;
}

// In a group of its own, Ctrl-C does not cut it short.
static void start(ws_refresher_t *refresher, bool is_last) {
    const char *const arguments[] = {"wavesweep",   "report",
                                     "--output",    refresher->report_path,
                                     "--refresh-s", is_last ? "0" : "5",
                                     "--",          refresher->database_path,
                                     NULL};
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    if (posix_spawn(&refresher->pid, "/proc/self/exe", NULL, &attributes, (char *const *)arguments,
                    environ) != 0)
        refresher->pid = 0;
    posix_spawnattr_destroy(&attributes);
    refresher->started_ms = ws_clock_ms();
    refresher->due_ms = refresher->started_ms + SHORTEST_PAUSE_MS;
}

// Returns whether one was under way and has succeeded.
static bool await(ws_refresher_t *refresher) {
    int status = -1;
    while (refresher->pid > 0 && waitpid(refresher->pid, &status, 0) < 0 && errno == EINTR)
        continue;
    refresher->pid = 0;
    return status == 0;
}

void ws_refresher_destroy(ws_refresher_t *refresher) {
    if (refresher)
        await(refresher);
    free(refresher);
}

void ws_refresher_step(ws_refresher_t *refresher) {
    const int64_t now_ms = ws_clock_ms();
    int status = 0;
    if (refresher->pid == 0 && now_ms >= refresher->due_ms) {
        start(refresher, false);
    } else if (refresher->pid > 0 && waitpid(refresher->pid, &status, WNOHANG) != 0) {
        refresher->pid = 0;
        // After a failure, which it has told of, only the last one is tried.
        refresher->due_ms =
            status != 0 ? INT64_MAX
                        : now_ms + WS_MAX(PAUSE_IN_DURATIONS * (now_ms - refresher->started_ms),
                                          (int64_t)SHORTEST_PAUSE_MS);
    }
}

bool ws_refresher_finish(ws_refresher_t *refresher) {
    await(refresher);
    start(refresher, true);
    return await(refresher);
}
