#include "common/os/stack_trace.h"

#include "common/memory.h"

#include <dlfcn.h>
#include <execinfo.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum { DEEPEST_FRAMES = 16, SIGNAL_STACK_BYTES = 1 << 17 };

static const ws_shared_library_t *plugin;
static const char *plugin_name;

// Not all of this is safe in a handler, but the process is lost anyway, and the alarm ends it.
static void print_stack(int signal_number) {
    enum { HANDLER_FRAMES = 2 };
    alarm(1);
    void *frames[HANDLER_FRAMES + DEEPEST_FRAMES];
    Dl_info sources[WS_COUNT_OF(frames)] = {0};
    const int count = backtrace(frames, (int)WS_COUNT_OF(frames));
    int end = count; // the frames below the plug-in's are the same each time
    for (int i = 0; i < count; i++)
        if (dladdr(frames[i], &sources[i]) &&
            strcmp(sources[i].dli_fname, ws_shared_library_path(plugin)) == 0) {
            sources[i].dli_fname = plugin_name;
            end = i + 1;
        }
    for (int i = HANDLER_FRAMES; i < end; i++) {
        // A caller's address is the one after the call, which may belong to the next line.
        const size_t offset =
            (size_t)((char *)frames[i] - (char *)sources[i].dli_fbase) - (i > HANDLER_FRAMES);
        if (sources[i].dli_fname)
            dprintf(STDERR_FILENO, "at %s+%#zx %s\n", basename(sources[i].dli_fname), offset,
                    sources[i].dli_sname ? sources[i].dli_sname : "");
    }
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

void ws_stack_trace_install(const ws_shared_library_t *library, const char *name) {
    static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGUSR1};
    static char stack[SIGNAL_STACK_BYTES]; // the usual one may be what has overflowed
    plugin = library;
    plugin_name = ws_strdup(name);
    void *frame = NULL;
    backtrace(&frame, 1); // loads the unwinder
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    for (size_t i = 0; i < WS_COUNT_OF(SIGNALS); i++)
        sigaction(SIGNALS[i],
                  &(struct sigaction){.sa_handler = print_stack, .sa_flags = SA_ONSTACK}, NULL);
}
