#include "common/os/desktop/linux/sd_bus.h"

#include <dlfcn.h>

#define FIND(name) (sd->name = (__typeof__(sd->name))dlsym(library, "sd_bus_" #name))

bool ws_sd_bus_load(ws_sd_bus_t *sd) {
    void *library = dlopen("libsystemd.so.0", RTLD_NOW | RTLD_NODELETE);
    if (!library)
        return false;
    const bool ok = FIND(open_system) && FIND(is_open) && FIND(call) && FIND(process) &&
                    FIND(close) && FIND(unref) && FIND(message_new_method_call) &&
                    FIND(message_append) && FIND(message_enter_container) && FIND(message_read) &&
                    FIND(message_unref);
    dlclose(library);
    return ok;
}
