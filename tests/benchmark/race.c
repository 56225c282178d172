#include "tests/benchmark/race.h"

#include "common/os/clock.h"
#include "tests/support/shell.h"

#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    TURN_MS = 50,
    LONG_TURN_MS = 1000,
    LONGEST_TURN_MS = 5000,
    RUN_LIMIT_S = 1800,
    TRIAL_US = 200000
};

racer_t racer_for(work_fn *work, double seconds) {
    for (uint64_t count = 1;; count *= 2) {
        const int64_t start_us = ws_clock_us();
        const double amount = work(count);
        const int64_t trial_us = ws_clock_us() - start_us;
        const uint64_t wanted = (uint64_t)((double)count * seconds * 1e6 / (double)trial_us) + 1;
        if (trial_us >= TRIAL_US)
            return (racer_t){work, wanted, amount / (double)count * (double)wanted, 0};
    }
}

typedef struct {
    pid_t pid, companion;
    int ended_fd; // becomes readable when it ends; -1 after that
    int64_t running_us;
} lane_t;

void become(const char *format, ...) {
    char *command = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&command, format, arguments) >= 0)
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
    va_end(arguments);
    _exit(EXIT_FAILURE);
}

void give_up(const char *format, ...) {
    fflush(stdout);
    fputs("benchmark: ", stderr);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

// `core` is negative for any.
static lane_t line_up(const racer_t *racer, int core) {
    fflush(NULL);
    const pid_t pid = fork();
    if (pid == 0) {
        setpgid(0, 0);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (core >= 0) {
            cpu_set_t cores;
            CPU_ZERO(&cores);
            CPU_SET(core, &cores);
            sched_setaffinity(0, sizeof cores, &cores);
        }
        raise(SIGSTOP);
        racer->work(racer->count);
        _exit(EXIT_SUCCESS);
    }
    const int ended_fd = pid > 0 ? (int)syscall(SYS_pidfd_open, pid, 0) : -1;
    if (ended_fd < 0 || waitpid(pid, NULL, WUNTRACED) != pid)
        give_up("cannot start a job");
    return (lane_t){pid, racer->companion, ended_fd, 0};
}

static void take_turn(lane_t *lane, int turn_ms) {
    const int64_t start_us = ws_clock_us();
    if (lane->companion)
        kill(lane->companion, SIGCONT);
    kill(-lane->pid, SIGCONT);
    const bool has_ended = poll(&(struct pollfd){lane->ended_fd, POLLIN, 0}, 1, turn_ms) > 0;
    kill(-lane->pid, has_ended ? 0 : SIGSTOP);
    lane->running_us += ws_clock_us() - start_us;
    if (lane->companion)
        kill(lane->companion, SIGSTOP);
    if (!has_ended)
        return;
    int status = 0;
    if (waitpid(lane->pid, &status, 0) < 0 || status != 0) {
        shell("tail -v ./*.log");
        give_up("a job failed\n%s", shell_out());
    }
    close(lane->ended_fd);
    lane->ended_fd = -1;
}

void race(const racer_t racers[2], course_t course, double speeds[2]) {
    const int core = course == ON_ONE_CORE ? sched_getcpu() : -1;
    const int turn_ms = course == IN_LONGEST_TURNS ? LONGEST_TURN_MS
                        : course == IN_LONG_TURNS  ? LONG_TURN_MS
                                                   : TURN_MS;
    lane_t lanes[2] = {line_up(&racers[0], core), line_up(&racers[1], core)};
    for (size_t turn = 0; lanes[0].ended_fd >= 0 || lanes[1].ended_fd >= 0; turn++) {
        if (lanes[turn % 2].running_us / 1000000 >= RUN_LIMIT_S)
            give_up("a job does not end");
        if (lanes[turn % 2].ended_fd >= 0)
            take_turn(&lanes[turn % 2], turn_ms);
    }
    for (size_t i = 0; i < 2; i++)
        speeds[i] = racers[i].amount * 1e6 / (double)lanes[i].running_us;
}
