#include "common/os/orphans.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/linux/children.h"

#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

struct ws_orphans {
    ws_children_t earlier;
};

ws_orphans_t *ws_orphans_new(void) {
    ws_orphans_t *orphans = ws_alloc(1, sizeof *orphans);
    ws_children_add_of_this_thread(&orphans->earlier);
    prctl(PR_SET_CHILD_SUBREAPER, true);
    return orphans;
}

void ws_orphans_destroy(ws_orphans_t *orphans) {
    if (!orphans)
        return;
    prctl(PR_SET_CHILD_SUBREAPER, false);
    free(orphans->earlier.pids);
    free(orphans);
}

bool ws_orphans_reap(const ws_orphans_t *orphans) {
    ws_children_t children = {0};
    ws_children_add_of_this_thread(&children);
    bool has_found = false;
    for (size_t i = 0; i < children.count; i++)
        if (!ws_children_contain(&orphans->earlier, children.pids[i])) {
            waitpid(children.pids[i], NULL, WNOHANG);
            has_found = true;
        }
    free(children.pids);
    return has_found;
}

void ws_orphans_await(const ws_orphans_t *orphans, int64_t end_ms) {
    while (ws_orphans_reap(orphans) && ws_clock_ms() < end_ms)
        usleep(100);
}
