// How a desk's worker and its owner's commands meet: through files in the worker's folder. The
// worker holds a lock while it runs, notes what it does, and watches for changed settings and for a
// request to stop. No coordinator and no service manager is needed for any of it.
#pragma once

#include "common/error.h"

#include <signal.h>
#include <stdint.h>

typedef struct ws_presence ws_presence_t;

// Takes the folder's lock, and starts the thread that does all further work on the files. With a
// NULL folder it only watches the settings. Returns NULL if another worker has the lock.
ws_presence_t *ws_presence_new(const char *folder, const char *settings_path, ws_error_t *error);

// Notes the last activity, and releases the lock. Does nothing for NULL.
void ws_presence_destroy(ws_presence_t *presence);

// Says what the worker does now, without waiting for the disk. `context` is a ws_presence_t.
void ws_presence_note(void *context, const char *activity);

// Returns a flag that is set once the settings have changed, or the worker is to end.
const volatile sig_atomic_t *ws_presence_interruption(const ws_presence_t *presence);

// Clears that flag and returns true, unless the worker is to end: after a signal, a request to
// stop, or the removal of its settings.
bool ws_presence_carry_on(ws_presence_t *presence);

// What the owner sees.
typedef struct {
    bool is_running;
    int64_t since_s; // since 1970; 0 if no worker has ever noted an activity
    char text[1024]; // the last activity
} ws_desk_activity_t;

// Reads what the worker of this folder does, or did last.
ws_desk_activity_t ws_presence_read(const char *folder);

// Asks the worker of this folder to end, and waits until it has. Fails if it takes too long.
bool ws_presence_stop_worker(const char *folder, ws_error_t *error);

// Waits until a worker runs in this folder. Returns false if it takes too long.
bool ws_presence_await_worker(const char *folder);
