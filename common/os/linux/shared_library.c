#include "common/os/shared_library.h"

#include "common/memory.h"

#include <dlfcn.h>
#include <elf.h>
#include <errno.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __x86_64__
enum { THIS_MACHINE = EM_X86_64 };
#else
enum { THIS_MACHINE = EM_AARCH64 };
#endif

struct ws_shared_library {
    char path[64];
    void *handle; // NULL until it is loaded
};

static const char *machine_name(unsigned machine) {
    return machine == EM_X86_64    ? "x86-64"
           : machine == EM_AARCH64 ? "aarch64"
                                   : "another architecture";
}

// For another architecture, the loader's own message would be "No such file or directory".
static bool check_machine(ws_reader_t bytes, ws_error_t *error) {
    Elf64_Ehdr heading;
    if (!ws_reader_copy(&bytes, &heading, sizeof heading))
        return ws_fail(error, "the plug-in is cut short");
    return heading.e_machine == THIS_MACHINE ||
           ws_fail(error, "the plug-in is built for %s, and this machine is %s",
                   machine_name(heading.e_machine), machine_name(THIS_MACHINE));
}

ws_shared_library_t *ws_shared_library_new(ws_reader_t bytes, ws_error_t *error) {
    if (!check_machine(bytes, error))
        return NULL;
    const int descriptor = memfd_create("wavesweep-plug-in", MFD_CLOEXEC);
    if (descriptor < 0 || write(descriptor, bytes.bytes, bytes.left) != (ssize_t)bytes.left) {
        ws_error_set(error, NULL, "cannot hold the plug-in in memory: %s", strerror(errno));
        if (descriptor >= 0)
            close(descriptor);
        return NULL;
    }
    ws_shared_library_t *library = ws_alloc(1, sizeof *library);
    // The path has this process's id, not "self", so that a debugger can open it too.
    snprintf(library->path, sizeof library->path, "/proc/%d/fd/%d", getpid(), descriptor);
    return library;
}

const char *ws_shared_library_path(const ws_shared_library_t *library) {
    return library->path;
}

bool ws_shared_library_load(ws_shared_library_t *library, ws_error_t *error) {
    library->handle = dlopen(library->path, RTLD_NOW);
    if (library->handle)
        return true;
    const char *why = dlerror();
    if (strncmp(why, library->path, strlen(library->path)) == 0)
        why += strlen(library->path) + strlen(": ");
    return ws_fail(error, "cannot load the plug-in: %s", why);
}

const void *ws_shared_library_symbol(const ws_shared_library_t *library, const char *name) {
    return dlsym(library->handle, name);
}
