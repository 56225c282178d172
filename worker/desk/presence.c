#include "worker/desk/presence.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/descriptors.h"
#include "common/os/file.h"
#include "common/os/file_info.h"
#include "common/os/setup/places.h"
#include "common/os/signals.h"
#include "common/os/sync/lock.h"
#include "common/os/thread.h"
#include "common/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

enum {
    LOOK_MS = 200,
    POLL_MS = 20,
    // For a worker that is ending, and on Windows for is_running, which holds the lock a moment.
    LOCK_WAIT_MS = 1000,
    START_WAIT_MS = 15000,
    STOP_WAIT_MS = 30000,
    // An editor may remove the file before it writes the new one. Looks are counted, not timed,
    // since the machine may sleep or this process starve.
    LOOKS_UNTIL_GONE = 5000 / LOOK_MS,
};

#define ACTIVITY_HEADER "wavesweep-activity 1\n"

struct ws_presence {
    ws_path_t folder, settings_path; // the folder may be ""
    int lock;
    ws_thread_t *thread;
    ws_file_info_t settings_seen;
    int looks_without_settings;

    ws_mutex_t mutex; // guards the rest
    ws_desk_activity_t activity;
    bool is_noted, is_to_end, is_closing;
    volatile sig_atomic_t is_interrupted;
};

static ws_path_t path_in(const char *folder, const char *name) {
    return ws_path_format("%s/%s", folder, name);
}

static bool is_running(const char *folder) {
    int lock = ws_file_open_to_read(path_in(folder, WS_WORKER_LOCK_FILE).text);
    const bool is_locked = lock >= 0 && ws_file_is_byte_locked(lock, 0);
    ws_descriptor_close(&lock);
    return is_locked;
}

static bool await_state(const char *folder, bool runs, int64_t wait_ms) {
    for (const int64_t end_ms = ws_clock_ms() + wait_ms; is_running(folder) != runs;
         ws_clock_sleep_ms(POLL_MS))
        if (ws_clock_ms() > end_ms)
            return false;
    return true;
}

// Unlike ws_file_replace, it does not wait for the disk: the note is worth nothing after a crash.
static bool write_activity(const char *folder, const ws_desk_activity_t *activity) {
    const ws_path_t draft = path_in(folder, WS_WORKER_ACTIVITY_FILE ".new");
    FILE *file = fopen(draft.text, "we");
    if (!file)
        return false;
    fprintf(file, ACTIVITY_HEADER "%" PRId64 " %s\n", activity->since_s, activity->text);
    return fclose(file) == 0 &&
           rename(draft.text, path_in(folder, WS_WORKER_ACTIVITY_FILE).text) == 0;
}

static void save_activity(ws_presence_t *presence) {
    ws_mutex_lock(&presence->mutex);
    const ws_desk_activity_t activity = presence->activity;
    const bool is_new = !presence->is_noted;
    presence->is_noted = true;
    ws_mutex_unlock(&presence->mutex);
    if (!is_new || !*presence->folder.text || write_activity(presence->folder.text, &activity))
        return;
    ws_mutex_lock(&presence->mutex);
    presence->is_noted = false;
    ws_mutex_unlock(&presence->mutex);
}

// A file that cannot be examined, as while a home folder's server is down, has not been removed.
static bool have_settings_changed(ws_presence_t *presence) {
    const ws_file_info_t before = presence->settings_seen,
                         now = ws_file_info(presence->settings_path.text);
    const bool is_missing = now.kind == WS_NO_FILE && errno == ENOENT;
    presence->looks_without_settings = is_missing ? presence->looks_without_settings + 1 : 0;
    if (now.kind == WS_NO_FILE)
        return false;
    presence->settings_seen = now;
    return ws_file_has_changed(before, now);
}

static void watch(void *context) {
    ws_presence_t *presence = context;
    for (bool is_closing = false; !is_closing;) {
        const bool has_changed = have_settings_changed(presence);
        const bool is_to_end =
            ws_stop_signal || presence->looks_without_settings > LOOKS_UNTIL_GONE ||
            (*presence->folder.text &&
             ws_file_name_is_taken(path_in(presence->folder.text, WS_WORKER_STOP_FILE).text));
        ws_mutex_lock(&presence->mutex);
        presence->is_to_end |= is_to_end;
        if (has_changed || is_to_end)
            presence->is_interrupted = 1;
        is_closing = presence->is_closing;
        ws_mutex_unlock(&presence->mutex);
        save_activity(presence);
        if (!is_closing)
            ws_clock_sleep_ms(LOOK_MS);
    }
}

static bool take_lock(ws_presence_t *presence, ws_error_t *error) {
    const char *folder = presence->folder.text;
    const ws_path_t path = path_in(folder, WS_WORKER_LOCK_FILE);
    presence->lock = ws_file_open_to_write(path.text);
    if (presence->lock < 0)
        return ws_fail(error, "%s: %s", path.text, strerror(errno));
    for (int waited_ms = 0; ws_file_lock_byte(presence->lock, 0) == WS_LOCK_BUSY;
         waited_ms += POLL_MS) {
        if (waited_ms >= LOCK_WAIT_MS)
            return ws_fail(error, "this desk's worker is running already");
        ws_clock_sleep_ms(POLL_MS);
    }
    ws_file_remove(path_in(folder, WS_WORKER_STOP_FILE).text);
    return true;
}

ws_presence_t *ws_presence_new(const char *folder, const char *settings_path, ws_error_t *error) {
    ws_presence_t *presence = ws_alloc(1, sizeof *presence);
    presence->folder = ws_path_format("%s", folder ? folder : "");
    presence->settings_path = ws_path_format("%s", settings_path);
    presence->lock = -1;
    ws_presence_note(presence, "starting");
    if (!folder || take_lock(presence, error)) {
        have_settings_changed(presence);
        presence->thread = ws_thread_start(watch, presence, 0);
        if (presence->thread)
            return presence;
        ws_error_set(error, NULL, "cannot start a thread: %s", strerror(errno));
    }
    ws_presence_destroy(presence);
    return NULL;
}

void ws_presence_destroy(ws_presence_t *presence) {
    if (!presence)
        return;
    ws_mutex_lock(&presence->mutex);
    presence->is_closing = true;
    ws_mutex_unlock(&presence->mutex);
    ws_thread_join(presence->thread);
    ws_descriptor_close(&presence->lock);
    free(presence);
}

void ws_presence_note(void *context, const char *activity) {
    ws_presence_t *presence = context;
    ws_mutex_lock(&presence->mutex);
    presence->activity.since_s = time(NULL);
    snprintf(presence->activity.text, sizeof presence->activity.text, "%s", activity);
    presence->is_noted = false;
    ws_mutex_unlock(&presence->mutex);
}

const volatile sig_atomic_t *ws_presence_interruption(const ws_presence_t *presence) {
    return &presence->is_interrupted;
}

bool ws_presence_carry_on(ws_presence_t *presence) {
    ws_mutex_lock(&presence->mutex);
    const bool carries_on = !presence->is_to_end;
    presence->is_interrupted = !carries_on;
    ws_mutex_unlock(&presence->mutex);
    return carries_on;
}

ws_desk_activity_t ws_presence_read(const char *folder) {
    ws_desk_activity_t activity = {.is_running = is_running(folder)};
    char text[sizeof activity.text + 64] = "", *rest = NULL;
    int file = ws_file_open_to_read(path_in(folder, WS_WORKER_ACTIVITY_FILE).text);
    if (file >= 0)
        ws_file_read_at(file, 0, text, sizeof text - 1);
    ws_descriptor_close(&file);
    if (strncmp(text, ACTIVITY_HEADER, strlen(ACTIVITY_HEADER)) != 0)
        return activity;
    activity.since_s = WS_MAX(strtoll(text + strlen(ACTIVITY_HEADER), &rest, 10), 0);
    snprintf(activity.text, sizeof activity.text, "%s", ws_text_trim(rest));
    ws_text_blank_controls(activity.text);
    return activity;
}

bool ws_presence_stop_worker(const char *folder, ws_error_t *error) {
    if (!is_running(folder))
        return true;
    ws_file_create_private(path_in(folder, WS_WORKER_STOP_FILE).text);
    return await_state(folder, false, STOP_WAIT_MS) ||
           ws_fail(error, "the worker does not stop; end its process, and try again");
}

bool ws_presence_await_worker(const char *folder) {
    return await_state(folder, true, START_WAIT_MS);
}
