// This process and the children that it starts.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The id of a process. No process has the id 0.
typedef int ws_pid_t;

// Returns the id of this process.
ws_pid_t ws_process_own_id(void);

// Returns the id of the user with whose rights this process runs.
uint32_t ws_process_own_user_id(void);

// Sets the name under which lists of processes show this one, of up to 15 bytes. A child that runs
// its parent's program has no useful name until it calls this.
void ws_process_set_name(const char *name);

// Makes the system kill this process when the thread that started it ends.
void ws_process_end_with_parent(void);

// Makes sure that this process learns how its children end. It would not if it had been started
// with SIGCHLD ignored.
void ws_process_watch_children(void);

// Which process group a child is in. Ctrl-C reaches only the group of its parent.
typedef enum {
    WS_GROUP_OF_PARENT,
    WS_GROUP_OF_ITS_OWN,
    // As WS_GROUP_OF_ITS_OWN. If the calling thread has idle priority, the child also yields to the
    // programs of other login sessions.
    WS_GROUP_FOR_COMPUTING,
} ws_process_group_t;

// How to start a child. Only `arguments` must be set.
typedef struct {
    // A path, or a name to look up in PATH. NULL is this very program, even if its file has been
    // replaced since.
    const char *program;
    const char *const *arguments; // starts with the program's name, and ends with NULL
    const char *const *variables; // NAME=VALUE, to override the environment; ends with NULL
    // These become the child's descriptors 0, 1, 2 and so on. It inherits the other standard ones.
    const int *descriptors;
    size_t descriptor_count;
    ws_process_group_t group;
} ws_launch_t;

// Starts a child. Returns its id, or 0 with errno set. A negative descriptor is taken for one that
// could not be opened, and gives EMFILE.
ws_pid_t ws_process_start(const ws_launch_t *launch);

// Starts this program as a child that ignores Ctrl-C, and that is killed when the calling thread
// ends, however it ends. Returns its id, or 0 with errno set.
ws_pid_t ws_process_start_dependent(const char *const *arguments);

typedef enum {
    WS_PROCESS_TERMINATE,  // asks it to end, by SIGTERM
    WS_PROCESS_SHOW_STACK, // asks a guest to print where it is and to end, by SIGUSR1
    WS_PROCESS_KILL,
    WS_PROCESS_KILL_GROUP, // also kills what it has started, if it has a group of its own
} ws_process_signal_t;

// Sends a signal to a child that has not been reaped. Does nothing for the id 0.
void ws_process_signal(ws_pid_t child, ws_process_signal_t what);

// How a child ended. If the system kept no record of that, it is all zero.
typedef struct {
    int exit_status;         // 0 after a signal
    const char *signal_name; // such as "Segmentation fault"; NULL if it exited by itself
    bool has_crashed;        // the signal came from a fault within the program
    bool was_killed;         // the signal was one by which a user or the system ends a program
} ws_process_end_t;

// Returns whether the child exited by itself, with status 0.
static inline bool ws_process_has_succeeded(const ws_process_end_t *end) {
    return !end->signal_name && end->exit_status == 0;
}

// Returns whether the child has ended, and fills in `end` if so. It neither waits nor reaps, so the
// id cannot go to another process yet.
bool ws_process_has_ended(ws_pid_t child, ws_process_end_t *end);

// Returns whether any child has ended and is not yet reaped.
bool ws_process_has_ended_child(void);

// Reaps the child and fills in `end` if it has ended. Returns false at once if it has not.
bool ws_process_try_reap(ws_pid_t child, ws_process_end_t *end);

// Waits for the child to end, reaps it, and returns how it ended.
ws_process_end_t ws_process_reap(ws_pid_t child);
