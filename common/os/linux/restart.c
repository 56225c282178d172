#include "common/os/restart.h"

#include "common/memory.h"
#include "common/os/linux/crash_variable.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { CRASH_REPORT_MS = 500, SIGNAL_STACK_BYTES = 1 << 17 };

static const int FATAL_SIGNALS[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT};

// A signal handler cannot allocate, so the arguments of the new start are read ahead.
static char **arguments;

static atomic_bool is_near;

bool ws_is_crash_signal(int signal_number) {
    for (size_t i = 0; i < WS_COUNT_OF(FATAL_SIGNALS); i++)
        if (FATAL_SIGNALS[i] == signal_number)
            return true;
    return false;
}

bool ws_restart_is_near(void) {
    return is_near;
}

static void on_fatal_signal(int signal_number) {
    // The new program would inherit a compute thread's idle priority, so the main thread does it.
    if (syscall(SYS_gettid) != getpid()) {
        is_near = true;
        poll(NULL, 0, CRASH_REPORT_MS);
        syscall(SYS_tgkill, getpid(), getpid(), signal_number);
        for (;;)
            pause();
    }
    execve("/proc/self/exe", arguments, environ);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

struct ws_crash_stack {
    stack_t earlier; // a sanitizer's, which it releases when the thread ends
    char bytes[SIGNAL_STACK_BYTES];
};

static void use_stack(ws_crash_stack_t *stack) {
    sigaltstack(&(stack_t){.ss_sp = stack->bytes, .ss_size = sizeof stack->bytes}, &stack->earlier);
}

ws_crash_stack_t *ws_crash_stack_new(void) {
    ws_crash_stack_t *stack = ws_alloc(1, sizeof *stack);
    use_stack(stack);
    return stack;
}

void ws_crash_stack_destroy(ws_crash_stack_t *stack) {
    if (stack)
        sigaltstack(&stack->earlier, NULL);
    free(stack);
}

static char **append(char **list, size_t *count, char *item) {
    list = ws_grow(list, *count, sizeof *list);
    list[(*count)++] = item;
    return list;
}

static bool read_arguments(void) {
    FILE *file = fopen("/proc/self/cmdline", "re");
    if (!file)
        return false;
    size_t count = 0, size = 0;
    char *argument = NULL;
    while (getdelim(&argument, &size, '\0', file) > 0)
        arguments = append(arguments, &count, ws_strdup(argument));
    arguments = append(arguments, &count, NULL);
    free(argument);
    fclose(file);
    return true;
}

void ws_restart_on_crash(void) {
    if (getenv(WS_CRASH_VARIABLE)) {
        prctl(PR_SET_NAME, "wavesweep"); // it was started as /proc/self/exe
        fputs("crashed; starting again\n", stderr);
        sleep(1);
    }
    setenv(WS_CRASH_VARIABLE, "1", true);
    if (!read_arguments())
        return;
    static ws_crash_stack_t main_stack;
    use_stack(&main_stack);
    // Without SA_NODEFER the signal would stay blocked in the new program.
    const struct sigaction action = {.sa_handler = on_fatal_signal,
                                     .sa_flags = SA_NODEFER | SA_ONSTACK};
    for (size_t i = 0; i < WS_COUNT_OF(FATAL_SIGNALS); i++)
        sigaction(FATAL_SIGNALS[i], &action, NULL);
}
