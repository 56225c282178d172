#include "common/os/process.h"

#include "common/memory.h"
#include "common/os/descriptors.h"
#include "common/os/linux/autogroup.h"
#include "common/os/restart.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static const char OWN_PROGRAM[] = "/proc/self/exe";

ws_pid_t ws_process_own_id(void) {
    return getpid();
}

uint32_t ws_process_own_user_id(void) {
    return geteuid();
}

void ws_process_set_name(const char *name) {
    prctl(PR_SET_NAME, name);
}

void ws_process_end_with_parent(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

void ws_process_watch_children(void) {
    signal(SIGCHLD, SIG_DFL);
}

static size_t count_of(const char *const *list) {
    size_t count = 0;
    while (list && list[count])
        count++;
    return count;
}

// Release the list with free(). The texts are not copied.
static const char **new_environment(const char *const *overrides) {
    const size_t override_count = count_of(overrides);
    const size_t inherited_count = count_of((const char *const *)environ);
    const char **variables = ws_alloc(override_count + inherited_count + 1, sizeof *variables);
    size_t count = 0;
    for (; count < override_count; count++)
        variables[count] = overrides[count];
    for (size_t i = 0; i < inherited_count; i++) {
        bool is_overridden = false;
        for (size_t j = 0; j < override_count; j++)
            is_overridden |= strncmp(environ[i], overrides[j], strcspn(overrides[j], "=") + 1) == 0;
        if (!is_overridden)
            variables[count++] = environ[i];
    }
    return variables;
}

// A new session is also a new autogroup of normal priority. So a child gets one only to have it
// lowered: when its parent is an idle worker within a session of the machine's owner.
static int grouping_flag(ws_process_group_t group) {
    if (group == WS_GROUP_OF_PARENT)
        return 0;
    const bool is_idle = group == WS_GROUP_FOR_COMPUTING &&
                         (sched_getscheduler(0) & ~SCHED_RESET_ON_FORK) == SCHED_IDLE;
    return is_idle && ws_autogroup_can_be_lowered() ? POSIX_SPAWN_SETSID : POSIX_SPAWN_SETPGROUP;
}

// Returns 0, or an errno.
static int spawn(const ws_launch_t *launch, const posix_spawn_file_actions_t *actions,
                 pid_t *child) {
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t blocked;
    sigemptyset(&blocked);
    const int grouping = grouping_flag(launch->group);
    if (grouping == POSIX_SPAWN_SETPGROUP) {
        // Or the terminal would stop it at a read or a write, as it stops a background job.
        sigaddset(&blocked, SIGTTIN);
        sigaddset(&blocked, SIGTTOU);
    }
    posix_spawnattr_setsigmask(&attributes, &blocked);
    posix_spawnattr_setflags(&attributes, (short)(POSIX_SPAWN_SETSIGMASK | grouping));
    const char **environment = new_environment(launch->variables);
    const int cause =
        posix_spawnp(child, launch->program ? launch->program : OWN_PROGRAM, actions, &attributes,
                     (char *const *)launch->arguments, (char *const *)environment);
    if (cause == 0 && grouping == POSIX_SPAWN_SETSID)
        ws_autogroup_lower(*child);
    free(environment);
    posix_spawnattr_destroy(&attributes);
    return cause;
}

ws_pid_t ws_process_start(const ws_launch_t *launch) {
    const int count = (int)launch->descriptor_count;
    int *copies = ws_alloc(launch->descriptor_count, sizeof *copies), cause = 0;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < count; i++) {
        // A source with a low number is copied out of the way, since another may take that number.
        const int source = launch->descriptors[i];
        copies[i] = source < count ? fcntl(source, F_DUPFD_CLOEXEC, count) : source;
        cause = copies[i] < 0 ? EMFILE : cause;
        posix_spawn_file_actions_adddup2(&actions, copies[i], i);
    }
    pid_t child = 0;
    if (cause == 0)
        cause = spawn(launch, &actions, &child);
    posix_spawn_file_actions_destroy(&actions);
    for (int i = 0; i < count; i++)
        if (copies[i] != launch->descriptors[i])
            ws_descriptor_close(&copies[i]);
    free(copies);
    errno = cause;
    return cause == 0 ? child : 0;
}

// posix_spawn cannot ask for a signal at the parent's death. Between fork and exec, only
// async-signal-safe functions may be called.
ws_pid_t ws_process_start_dependent(const char *const *arguments) {
    const pid_t parent = getpid(), child = fork();
    if (child != 0)
        return WS_MAX(child, 0);
    signal(SIGINT, SIG_IGN);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent)
        execv(OWN_PROGRAM, (char *const *)arguments);
    _exit(EXIT_FAILURE);
}

void ws_process_signal(ws_pid_t child, ws_process_signal_t what) {
    static const int NUMBERS[] = {[WS_PROCESS_TERMINATE] = SIGTERM,
                                  [WS_PROCESS_SHOW_STACK] = SIGUSR1,
                                  [WS_PROCESS_KILL] = SIGKILL,
                                  [WS_PROCESS_KILL_GROUP] = SIGKILL};
    if (child > 0)
        kill(what == WS_PROCESS_KILL_GROUP ? -child : child, NUMBERS[what]);
}

// With SIGCHLD ignored there is no child left to ask about, and its end is all that is known.
static bool wait_for(ws_pid_t child, int options, ws_process_end_t *end) {
    siginfo_t record = {0};
    int status = 0;
    while ((status = waitid(P_PID, (id_t)child, &record, WEXITED | options)) != 0 && errno == EINTR)
        continue;
    if (status == 0 && record.si_pid == 0)
        return false;
    const int number = record.si_status;
    if (record.si_code == CLD_KILLED || record.si_code == CLD_DUMPED)
        *end = (ws_process_end_t){.signal_name = strsignal(number),
                                  .has_crashed = ws_is_crash_signal(number),
                                  .was_killed = number == SIGKILL || number == SIGTERM};
    else
        *end = (ws_process_end_t){.exit_status = number};
    return true;
}

bool ws_process_has_ended(ws_pid_t child, ws_process_end_t *end) {
    return wait_for(child, WNOHANG | WNOWAIT, end);
}

bool ws_process_has_ended_child(void) {
    siginfo_t record = {0};
    return waitid(P_ALL, 0, &record, WEXITED | WNOHANG | WNOWAIT) == 0 && record.si_pid != 0;
}

bool ws_process_try_reap(ws_pid_t child, ws_process_end_t *end) {
    return wait_for(child, WNOHANG, end);
}

ws_process_end_t ws_process_reap(ws_pid_t child) {
    ws_process_end_t end = {0};
    wait_for(child, 0, &end);
    return end;
}
