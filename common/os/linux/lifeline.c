#include "common/os/lifeline.h"

#include "common/os/sync/lock.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static atomic_int writing_end = -1;

static void make_pipe(void) {
    int ends[2];
    // The reading end stays open too, or a write while there is no guest would raise SIGPIPE.
    if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) == 0)
        writing_end = ends[1];
}

// The pipe is opened anew for each guest, since copies of one descriptor can signal only one
// process.
int ws_lifeline_open(void) {
    static ws_once_t once;
    ws_once(&once, make_pipe);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", writing_end);
    return open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}

static void end_quietly(int signal_number) {
    // If the write fails, the guests report the end, which does no harm.
    const bool is_announced = writing_end >= 0 && write(writing_end, "", 1) == 1;
    (void)is_announced;
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

void ws_lifeline_end_quietly_when_terminated(void) {
    signal(SIGTERM, end_quietly);
}

static struct {
    int descriptor, report_descriptor;
    const char *report;
} held;

static void look(int signal_number) {
    (void)signal_number;
    struct pollfd line = {.fd = held.descriptor, .events = POLLIN};
    if (poll(&line, 1, 0) <= 0)
        return;
    if (line.revents & POLLIN)
        _exit(EXIT_SUCCESS);
    _exit(write(held.report_descriptor, held.report, strlen(held.report)) < 0 ? 2 : EXIT_FAILURE);
}

void ws_lifeline_hold(int descriptor, int report_descriptor, const char *report) {
    held.descriptor = descriptor;
    held.report_descriptor = report_descriptor;
    held.report = report;
    sigaction(SIGIO, &(struct sigaction){.sa_handler = look, .sa_flags = SA_RESTART}, NULL);
    fcntl(descriptor, F_SETOWN, getpid());
    fcntl(descriptor, F_SETFL, O_ASYNC | O_NONBLOCK);
    look(0);
}
