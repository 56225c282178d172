#include "worker/idle/watch.h"

#include "common/memory.h"
#include "common/os/activity.h"
#include "common/os/clock.h"
#include "common/os/desktop/desktop.h"
#include "common/os/machine.h"
#include "common/os/own_load.h"
#include "common/os/pause.h"
#include "common/os/priority.h"
#include "common/os/thread.h"

#include <errno.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { LOOK_PERIOD_MS = 200, LOAD_SAMPLES = 5, SLOW_PROBE_PERIOD_MS = 500 };

typedef struct {
    int64_t at_ms, other_busy_ms;
} load_sample_t;

struct ws_idle_watch {
    ws_idle_policy_t policy;
    const char *reason;
    ws_own_load_t *own_load;
    load_sample_t samples[LOAD_SAMPLES]; // a ring
    size_t sample_count;

    ws_thread_t *thread;
    atomic_bool is_closing, is_on_battery;
    _Atomic int64_t desktop_used_ms; // INT64_MIN for never
};

static void run_slow_probes(void *context) {
    ws_idle_watch_t *watch = context;
    const unsigned heeded = ~watch->policy.rules.ignored;
    ws_desktop_t *desktop = ws_desktop_new();
    while (!watch->is_closing) {
        watch->is_on_battery =
            heeded & WS_SIGNAL_BATTERY && ws_activity_is_on_battery(ws_system_root());
        const int64_t quiet_ms =
            heeded & WS_SIGNAL_DESKTOP ? ws_desktop_quiet_ms(desktop) : INT64_MAX;
        if (quiet_ms < INT64_MAX)
            watch->desktop_used_ms = ws_clock_ms() - quiet_ms;
        ws_clock_sleep_ms(SLOW_PROBE_PERIOD_MS);
    }
    ws_desktop_destroy(desktop);
}

ws_idle_watch_t *ws_idle_watch_new(const ws_idle_rules_t *rules, ws_error_t *error) {
    ws_priority_yield_to_others();
    ws_idle_watch_t *watch = ws_alloc(1, sizeof *watch);
    watch->policy.rules = *rules;
    watch->desktop_used_ms = INT64_MIN;
    watch->own_load = ws_own_load_new();
    watch->thread = ws_thread_start(run_slow_probes, watch, 0);
    if (watch->thread)
        return watch;
    ws_error_set(error, NULL, "cannot start a thread: %s", strerror(errno));
    ws_own_load_destroy(watch->own_load);
    free(watch);
    return NULL;
}

void ws_idle_watch_destroy(ws_idle_watch_t *watch) {
    if (!watch)
        return;
    watch->is_closing = true;
    ws_thread_join(watch->thread);
    ws_own_load_destroy(watch->own_load);
    free(watch);
}

static double measure_other_load(ws_idle_watch_t *watch, int64_t now_ms) {
    const load_sample_t sample = {now_ms, ws_activity_busy_ms(ws_system_root()) -
                                              ws_own_load_cpu_ms(watch->own_load)};
    const load_sample_t oldest = watch->samples[watch->sample_count % LOAD_SAMPLES];
    watch->samples[watch->sample_count++ % LOAD_SAMPLES] = sample;
    if (watch->sample_count <= LOAD_SAMPLES)
        return NAN;
    return (double)(sample.other_busy_ms - oldest.other_busy_ms) / (double)(now_ms - oldest.at_ms);
}

const char *ws_idle_watch_look(ws_idle_watch_t *watch) {
    const int64_t now_ms = ws_clock_ms(), desktop_used_ms = watch->desktop_used_ms;
    if (watch->sample_count > 0 &&
        now_ms - watch->samples[(watch->sample_count - 1) % LOAD_SAMPLES].at_ms < LOOK_PERIOD_MS)
        return watch->reason;
    const ws_idle_signals_t signals = {
        .is_paused = ws_pause_holds(ws_system_root()),
        .is_on_battery = watch->is_on_battery,
        .minute_of_day = ws_clock_minute_of_day(),
        .other_load_cores = measure_other_load(watch, now_ms),
        .terminal_quiet_ms = ws_activity_terminal_quiet_ms(ws_system_root()),
        .desktop_quiet_ms = desktop_used_ms > INT64_MIN ? now_ms - desktop_used_ms : INT64_MAX};
    return watch->reason = ws_idle_judge(&watch->policy, &signals, now_ms);
}
