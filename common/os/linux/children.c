#include "common/os/linux/children.h"

#include "common/memory.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static void add_listed(ws_children_t *children, const char *path) {
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    char *word = NULL;
    for (size_t capacity = 0; getdelim(&word, &capacity, ' ', file) > 0;) {
        children->pids = ws_grow(children->pids, children->count, sizeof(pid_t));
        children->pids[children->count++] = (pid_t)strtol(word, NULL, 10);
    }
    free(word);
    fclose(file);
}

void ws_children_add_of_this_thread(ws_children_t *children) {
    add_listed(children, "/proc/thread-self/children");
}

void ws_children_add_of_process(ws_children_t *children, pid_t pid) {
    char pattern[64];
    snprintf(pattern, sizeof pattern, "/proc/%d/task/*/children", pid);
    glob_t lists = {0};
    glob(pattern, GLOB_NOSORT, NULL, &lists);
    for (size_t i = 0; i < lists.gl_pathc; i++)
        add_listed(children, lists.gl_pathv[i]);
    globfree(&lists);
}

bool ws_children_contain(const ws_children_t *children, pid_t pid) {
    for (size_t i = 0; i < children->count; i++)
        if (children->pids[i] == pid)
            return true;
    return false;
}
