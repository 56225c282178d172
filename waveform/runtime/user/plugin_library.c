#include "waveform/runtime/user/plugin_library.h"

#include "common/memory.h"
#include "waveform/plugin_entry.h"

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <execinfo.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

enum { DEEPEST_FRAMES = 16, SIGNAL_STACK_BYTES = 1 << 17 };

#ifdef __x86_64__
enum { THIS_MACHINE = EM_X86_64 };
#else
enum { THIS_MACHINE = EM_AARCH64 };
#endif

static char plugin_path[64], plugin_name[WS_MAX_ATTACHMENT_NAME_BYTES + 1];

// Not all of this is safe in a handler, but the process is lost anyway, and the alarm ends it.
static void print_stack(int signal_number) {
    enum { HANDLER_FRAMES = 2 };
    alarm(1);
    void *frames[HANDLER_FRAMES + DEEPEST_FRAMES];
    Dl_info places[WS_COUNT_OF(frames)] = {0};
    const int count = backtrace(frames, (int)WS_COUNT_OF(frames));
    int end = count; // the frames below the plug-in's are the same each time
    for (int i = 0; i < count; i++)
        if (dladdr(frames[i], &places[i]) && strcmp(places[i].dli_fname, plugin_path) == 0) {
            places[i].dli_fname = plugin_name;
            end = i + 1;
        }
    for (int i = HANDLER_FRAMES; i < end; i++) {
        // A caller's address is the one after the call, which may belong to the next line.
        const size_t offset =
            (size_t)((char *)frames[i] - (char *)places[i].dli_fbase) - (i > HANDLER_FRAMES);
        if (places[i].dli_fname)
            dprintf(STDERR_FILENO, "at %s+%#zx %s\n", basename(places[i].dli_fname), offset,
                    places[i].dli_sname ? places[i].dli_sname : "");
    }
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void catch_fatal_signals(void) {
    static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGUSR1};
    static char stack[SIGNAL_STACK_BYTES]; // the usual one may be what has overflowed
    void *frame = NULL;
    backtrace(&frame, 1); // loads the unwinder
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    for (size_t i = 0; i < WS_COUNT_OF(SIGNALS); i++)
        sigaction(SIGNALS[i],
                  &(struct sigaction){.sa_handler = print_stack, .sa_flags = SA_ONSTACK}, NULL);
}

static const char *machine_name(unsigned machine) {
    return machine == EM_X86_64    ? "x86-64"
           : machine == EM_AARCH64 ? "aarch64"
                                   : "another architecture";
}

// The loader's own word for another architecture is "No such file or directory".
static bool check_machine(ws_reader_t bytes, ws_error_t *error) {
    Elf64_Ehdr heading;
    if (!ws_reader_copy(&bytes, &heading, sizeof heading))
        return ws_fail(error, "the plug-in is cut short");
    return heading.e_machine == THIS_MACHINE ||
           ws_fail(error, "the plug-in is built for %s, and this machine is %s",
                   machine_name(heading.e_machine), machine_name(THIS_MACHINE));
}

// The path has this process's id, not "self", so that a debugger can open it too.
static void *open_library(ws_reader_t bytes, ws_error_t *error) {
    const int descriptor = memfd_create("wavesweep-plug-in", MFD_CLOEXEC);
    if (descriptor < 0 || write(descriptor, bytes.bytes, bytes.left) != (ssize_t)bytes.left) {
        ws_error_set(error, NULL, "cannot hold the plug-in in memory: %s", strerror(errno));
        return NULL;
    }
    snprintf(plugin_path, sizeof plugin_path, "/proc/%d/fd/%d", getpid(), descriptor);
    void *library = dlopen(plugin_path, RTLD_NOW);
    if (library)
        return library;
    const char *why = dlerror();
    if (strncmp(why, plugin_path, strlen(plugin_path)) == 0)
        why += strlen(plugin_path) + strlen(": ");
    ws_error_set(error, NULL, "cannot load the plug-in: %s", why);
    return NULL;
}

static bool check_model(const ws_model_t *model, ws_error_t *error) {
    if (!model->resolve || !model->run_block)
        return ws_fail(error, "a model needs resolve and run_block");
    if (!model->plan != !model->exchange)
        return ws_fail(error, "a coupled model needs both plan and exchange");
    if ((model->figure_count > 0 && !model->report) ||
        (model->series_column_count > 0 && !model->report_series))
        return ws_fail(error, "figures need report, and series_columns need report_series");
    if (model->params && model->param_count == 0)
        return ws_fail(error, "the model has params, but its param_count is 0");
    for (size_t i = 0; i < model->param_count; i++)
        if (!model->params || (model->params[i].type == WS_PARAM_FILE && !model->params[i].format))
            return ws_fail(error, "parameter %zu is missing, or is a file without a format", i);
    return true;
}

const ws_model_t *ws_plugin_load(const char *name, ws_reader_t bytes, ws_error_t *error) {
    snprintf(plugin_name, sizeof plugin_name, "%s", name);
    catch_fatal_signals();
    void *library = check_machine(bytes, error) ? open_library(bytes, error) : NULL;
    if (!library)
        return NULL;
    const ws_plugin_t *plugin = dlsym(library, "ws_plugin");
    if (!plugin)
        ws_error_set(error, NULL, "the library names no model; add WS_PLUGIN(your_model);");
    else if (plugin->interface_version != WS_INTERFACE_VERSION)
        ws_error_set(error, NULL,
                     "the plug-in is built for interface version %u, and this wavesweep has %d; "
                     "build it with this one's headers",
                     plugin->interface_version, WS_INTERFACE_VERSION);
    else if (check_model(plugin->model, error))
        return plugin->model;
    return NULL;
}
