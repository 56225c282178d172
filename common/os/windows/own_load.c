// A worker on Windows has no guests, so all its load is that of this process.
#include "common/os/own_load.h"

#include "common/memory.h"
#include "common/os/windows/win32.h"

struct ws_own_load {
    HANDLE process;
};

ws_own_load_t *ws_own_load_new(void) {
    ws_own_load_t *load = ws_alloc(1, sizeof *load);
    load->process = GetCurrentProcess();
    return load;
}

void ws_own_load_destroy(ws_own_load_t *load) {
    free(load);
}

int64_t ws_own_load_cpu_ms(ws_own_load_t *load) {
    FILETIME start, end, kernel = {0}, user = {0};
    GetProcessTimes(load->process, &start, &end, &kernel, &user);
    return (ws_ticks_of(kernel) + ws_ticks_of(user)) / WS_TICKS_PER_MS;
}
