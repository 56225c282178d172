#include "coordinator/service/local_workers.h"

#include "bridge/code.h"
#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/control_groups.h"
#include "common/os/orphans.h"
#include "common/os/restart.h"
#include "common/os/system_file.h"

#include <errno.h>
#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FAREWELL_MS = 500 };

struct ws_local_workers {
    const char *endpoint;
    size_t count;
    pid_t pids[]; // 0 where one is missing
};

static size_t allowed_core_count(void) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return (size_t)CPU_COUNT(&allowed);
    return (size_t)WS_MAX(sysconf(_SC_NPROCESSORS_ONLN), 1);
}

size_t ws_core_count(void) {
    return (size_t)fmin((double)allowed_core_count(), ceil(ws_cpu_quota_cores(ws_system_root())));
}

ws_local_workers_t *ws_local_workers_new(const char *endpoint, size_t count) {
    ws_local_workers_t *workers = ws_alloc(1, sizeof *workers + count * sizeof(pid_t));
    workers->endpoint = endpoint;
    workers->count = count;
    signal(SIGCHLD, SIG_DFL); // if it was inherited as ignored, deaths would go unseen
    return workers;
}

static void signal_all(const ws_local_workers_t *workers, int signal_number) {
    for (size_t i = 0; i < workers->count; i++)
        if (workers->pids[i] > 0)
            kill(workers->pids[i], signal_number);
}

// It reaps nobody. The id 0 stands for any child.
static bool has_ended(pid_t pid) {
    siginfo_t end = {0};
    return waitid(pid ? P_PID : P_ALL, (id_t)pid, &end, WEXITED | WNOHANG | WNOWAIT) == 0 &&
           end.si_pid != 0;
}

void ws_local_workers_destroy(ws_local_workers_t *workers) {
    if (!workers)
        return;
    // They hold nothing that could be lost. SIGTERM only lets them tell their guests that it is
    // meant.
    ws_orphans_t *guests = ws_orphans_new(); // so that they, too, have ended when this returns
    signal_all(workers, SIGTERM);
    const int64_t end_ms = ws_clock_ms() + FAREWELL_MS;
    for (size_t i = 0; i < workers->count; i++)
        while (workers->pids[i] > 0 && !has_ended(workers->pids[i]) && ws_clock_ms() < end_ms)
            usleep(100);
    signal_all(workers, SIGKILL);
    for (size_t i = 0; i < workers->count; i++)
        while (workers->pids[i] > 0 && waitpid(workers->pids[i], NULL, 0) < 0 && errno == EINTR)
            continue;
    ws_code_stop_guests();
    ws_orphans_await(guests, end_ms);
    ws_orphans_destroy(guests);
    free(workers);
}

static _Noreturn void become_worker(const char *endpoint, pid_t coordinator) {
    // Ctrl-C reaches the whole process group, and is the coordinator's to handle.
    signal(SIGINT, SIG_IGN);
    // /proc/self/exe is this very program, even if its file has been rebuilt since.
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == coordinator)
        execl("/proc/self/exe", "wavesweep", "worker", "--local", endpoint,
              ws_code_is_accepted() ? "--accept-models" : NULL, (char *)NULL);
    _exit(EXIT_FAILURE);
}

bool ws_local_workers_start(ws_local_workers_t *workers, ws_error_t *error) {
    for (size_t i = 0; i < workers->count; i++) {
        if (workers->pids[i] > 0)
            continue;
        const pid_t coordinator = getpid(), pid = fork();
        if (pid < 0)
            return ws_fail(error, "cannot start a worker: %s", strerror(errno));
        if (pid == 0)
            become_worker(workers->endpoint, coordinator);
        workers->pids[i] = pid;
    }
    return true;
}

bool ws_local_workers_reap(ws_local_workers_t *workers, ws_death_t *death) {
    // The other children are guests, whose ends are for their callers to find.
    const bool has_one = has_ended(0);
    for (size_t i = 0; has_one && i < workers->count; i++) {
        const pid_t pid = workers->pids[i];
        int status = 0;
        if (pid == 0 || waitpid(pid, &status, WNOHANG) != pid)
            continue;
        death->pid = pid;
        death->was_refused = WIFEXITED(status) && WEXITSTATUS(status) == WS_EXIT_REFUSED_WORKER;
        death->has_crashed = WIFSIGNALED(status) && ws_is_crash_signal(WTERMSIG(status));
        workers->pids[i] = 0;
        if (death->was_refused)
            workers->pids[i] = workers->pids[--workers->count];
        if (WIFSIGNALED(status))
            ws_error_set(&death->how, NULL, "worker %d died (%s)", pid,
                         strsignal(WTERMSIG(status)));
        else
            ws_error_set(&death->how, NULL, "worker %d ended with status %d", pid,
                         WEXITSTATUS(status));
        return true;
    }
    return false;
}
