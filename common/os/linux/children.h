// The children of processes, living or not yet reaped. A kernel that lists none in /proc gives
// none.
#pragma once

#include <stdbool.h>
#include <sys/types.h>

// Start it zeroed, and release `pids` with free().
typedef struct {
    pid_t *pids;
    size_t count;
} ws_children_t;

// Appends the children that the calling thread has started or, if it is the main thread, adopted.
void ws_children_add_of_this_thread(ws_children_t *children);

// Appends the children of all threads of a process.
void ws_children_add_of_process(ws_children_t *children, pid_t pid);

// Returns whether the process is in the list.
bool ws_children_contain(const ws_children_t *children, pid_t pid);
