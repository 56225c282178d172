#include "report/page/refresher.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/process.h"
#include "report/output_file.h"

#include <stdlib.h>

// A large report comes less often, so that it takes no more than a tenth of a core.
enum { SHORTEST_PAUSE_MS = 5000, PAUSE_IN_DURATIONS = 10 };

struct ws_refresher {
    const char *database_path, *report_path;
    ws_pid_t pid; // 0 between reports
    int64_t started_ms, due_ms;
};

ws_refresher_t *ws_refresher_new(const char *database_path, const char *report_path,
                                 ws_error_t *error) {
    if (!ws_check_report_path(report_path, error))
        return NULL;
    ws_refresher_t *refresher = ws_alloc(1, sizeof *refresher);
    *refresher = (ws_refresher_t){.database_path = database_path, .report_path = report_path};
    ws_process_watch_children();
    return refresher;
}

// The report has a process group of its own, so that Ctrl-C does not cut it short.
static void start(ws_refresher_t *refresher, bool is_last) {
    const char *const arguments[] = {"wavesweep",   "report",
                                     "--output",    refresher->report_path,
                                     "--refresh-s", is_last ? "0" : "5",
                                     "--",          refresher->database_path,
                                     NULL};
    refresher->pid =
        ws_process_start(&(ws_launch_t){.arguments = arguments, .group = WS_GROUP_OF_ITS_OWN});
    refresher->started_ms = ws_clock_ms();
    refresher->due_ms = refresher->started_ms + SHORTEST_PAUSE_MS;
}

// Returns whether a report was under way and has succeeded.
static bool await(ws_refresher_t *refresher) {
    if (refresher->pid == 0)
        return false;
    const ws_process_end_t end = ws_process_reap(refresher->pid);
    refresher->pid = 0;
    return ws_process_has_succeeded(&end);
}

void ws_refresher_destroy(ws_refresher_t *refresher) {
    if (refresher)
        await(refresher);
    free(refresher);
}

void ws_refresher_step(ws_refresher_t *refresher) {
    const int64_t now_ms = ws_clock_ms();
    ws_process_end_t end;
    if (refresher->pid == 0 && now_ms >= refresher->due_ms) {
        start(refresher, false);
    } else if (refresher->pid > 0 && ws_process_try_reap(refresher->pid, &end)) {
        refresher->pid = 0;
        // A report that fails prints why. After that, only the final report is tried.
        refresher->due_ms =
            !ws_process_has_succeeded(&end)
                ? INT64_MAX
                : now_ms + WS_MAX(PAUSE_IN_DURATIONS * (now_ms - refresher->started_ms),
                                  (int64_t)SHORTEST_PAUSE_MS);
    }
}

bool ws_refresher_finish(ws_refresher_t *refresher) {
    await(refresher);
    start(refresher, true);
    return await(refresher);
}
