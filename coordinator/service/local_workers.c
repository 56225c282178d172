#include "coordinator/service/local_workers.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/orphans.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { GRACE_MS = 500 };

struct ws_local_workers {
    const char *endpoint;
    size_t count;
    ws_pid_t pids[]; // 0 where one is missing
};

ws_local_workers_t *ws_local_workers_new(const char *endpoint, size_t count) {
    ws_local_workers_t *workers = ws_alloc(1, sizeof *workers + count * sizeof(ws_pid_t));
    workers->endpoint = endpoint;
    workers->count = count;
    ws_process_watch_children();
    return workers;
}

static void signal_all(const ws_local_workers_t *workers, ws_process_signal_t what) {
    for (size_t i = 0; i < workers->count; i++)
        ws_process_signal(workers->pids[i], what);
}

void ws_local_workers_destroy(ws_local_workers_t *workers) {
    if (!workers)
        return;
    // Workers hold nothing that could be lost. They are asked before they are killed only so that
    // they can tell their guests that the end is intended.
    ws_orphans_t *guests = ws_orphans_new(); // so that they, too, have ended when this returns
    signal_all(workers, WS_PROCESS_TERMINATE);
    const int64_t end_ms = ws_clock_ms() + GRACE_MS;
    ws_process_end_t end;
    for (size_t i = 0; i < workers->count; i++)
        while (workers->pids[i] > 0 && !ws_process_has_ended(workers->pids[i], &end) &&
               ws_clock_ms() < end_ms)
            ws_clock_sleep_us(100);
    signal_all(workers, WS_PROCESS_KILL);
    for (size_t i = 0; i < workers->count; i++)
        if (workers->pids[i] > 0)
            ws_process_reap(workers->pids[i]);
    ws_code_stop_guests();
    ws_orphans_await(guests, end_ms);
    ws_orphans_destroy(guests);
    free(workers);
}

bool ws_local_workers_start(ws_local_workers_t *workers, ws_error_t *error) {
    const char *const arguments[] = {"wavesweep",
                                     "worker",
                                     "--local",
                                     workers->endpoint,
                                     ws_code_is_accepted() ? "--accept-models" : NULL,
                                     NULL};
    for (size_t i = 0; i < workers->count; i++) {
        if (workers->pids[i] == 0)
            workers->pids[i] = ws_process_start_dependent(arguments);
        if (workers->pids[i] == 0)
            return ws_fail(error, "cannot start a worker: %s", strerror(errno));
    }
    return true;
}

bool ws_local_workers_reap(ws_local_workers_t *workers, ws_death_t *death) {
    // The other children are guests, whose ends are for their callers to find.
    const bool has_one = ws_process_has_ended_child();
    for (size_t i = 0; has_one && i < workers->count; i++) {
        const ws_pid_t pid = workers->pids[i];
        ws_process_end_t end;
        if (pid == 0 || !ws_process_try_reap(pid, &end))
            continue;
        death->pid = pid;
        death->was_refused = end.exit_status == WS_EXIT_REFUSED_WORKER;
        death->has_crashed = end.has_crashed;
        workers->pids[i] = 0;
        if (death->was_refused)
            workers->pids[i] = workers->pids[--workers->count];
        if (end.signal_name)
            ws_error_set(&death->how, NULL, "worker %d died (%s)", pid, end.signal_name);
        else
            ws_error_set(&death->how, NULL, "worker %d ended with status %d", pid, end.exit_status);
        return true;
    }
    return false;
}
