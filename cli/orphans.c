#include "cli/orphans.h"

#include "common/clock.h"
#include "common/memory.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t *pids;
    size_t count;
} children_t;

struct ws_orphans {
    children_t earlier;
};

static children_t list_children(void) {
    children_t children = {0};
    FILE *file = fopen("/proc/thread-self/children", "re");
    if (!file)
        return children;
    char *word = NULL;
    for (size_t capacity = 0; getdelim(&word, &capacity, ' ', file) > 0;) {
        children.pids = ws_grow(children.pids, children.count, sizeof(pid_t));
        children.pids[children.count++] = (pid_t)strtol(word, NULL, 10);
    }
    free(word);
    fclose(file);
    return children;
}

static bool is_among(pid_t pid, children_t children) {
    for (size_t i = 0; i < children.count; i++)
        if (children.pids[i] == pid)
            return true;
    return false;
}

ws_orphans_t *ws_orphans_new(void) {
    ws_orphans_t *orphans = ws_alloc(1, sizeof *orphans);
    orphans->earlier = list_children();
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

// Returns whether there were any. One that has ended counts, since it may have left others.
static bool reap_ended(const ws_orphans_t *orphans) {
    const children_t children = list_children();
    bool has_found = false;
    for (size_t i = 0; i < children.count; i++)
        if (!is_among(children.pids[i], orphans->earlier)) {
            waitpid(children.pids[i], NULL, WNOHANG);
            has_found = true;
        }
    free(children.pids);
    return has_found;
}

void ws_orphans_await(const ws_orphans_t *orphans, int64_t end_ms) {
    while (reap_ended(orphans) && ws_clock_ms() < end_ms)
        usleep(100);
}
