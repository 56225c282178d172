#include "cli/shared/foreground.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "common/os/signals.h"
#include "coordinator/job/open_replicas.h"
#include "coordinator/server/sweep_run.h"
#include "coordinator/service/advice.h"
#include "coordinator/service/time_left.h"
#include "coordinator/store/outcomes.h"
#include "report/progress.h"

// What a stopped run has not saved after STOP_PATIENCE_MS is saved when it is resumed.
enum { SLICE_MS = 20, STOP_PATIENCE_MS = 3000 };

struct ws_foreground {
    ws_farm_t *farm;
    // Of the sweep under way.
    ws_sweep_run_t *run;
    ws_job_t *job;
    ws_progress_t *progress;
    ws_adviser_t *adviser;
    ws_refresher_t *refresher; // or NULL
};

static void tell(void *context, const char *text) {
    const ws_foreground_t *foreground = context;
    if (foreground->progress)
        ws_progress_clear(foreground->progress);
    fprintf(stderr, "%s\n", text);
}

static ws_queue_t *queue_of(const ws_foreground_t *foreground) {
    return ws_server_queue(ws_farm_server(foreground->farm));
}

static ws_time_left_t time_left(void *context) {
    const ws_foreground_t *foreground = context;
    return ws_time_left(queue_of(foreground), foreground->job);
}

ws_foreground_t *ws_foreground_new(const ws_params_t *options, uint64_t max_workers,
                                   ws_error_t *error) {
    ws_foreground_t *foreground = ws_alloc(1, sizeof *foreground);
    foreground->farm =
        ws_farm_of_options(options, max_workers, (ws_notices_t){tell, foreground}, error);
    if (foreground->farm)
        return foreground;
    free(foreground);
    return NULL;
}

void ws_foreground_destroy(ws_foreground_t *foreground) {
    if (foreground)
        ws_farm_destroy(foreground->farm);
    free(foreground);
}

ws_farm_t *ws_foreground_farm(const ws_foreground_t *foreground) {
    return foreground->farm;
}

void ws_foreground_refresh(ws_foreground_t *foreground, ws_refresher_t *refresher) {
    foreground->refresher = refresher;
}

// Enters the sweep and checks its code. Nothing is committed meanwhile, so a refusal leaves no
// trace.
static bool open_run(ws_sweep_run_t *run, ws_error_t *error) {
    while (!ws_stop_signal && ws_sweep_run_phase(run) != WS_RUN_LENDING) {
        const int wait_ms = ws_sweep_run_step(run, SLICE_MS);
        if (ws_sweep_run_take_warning(run, error))
            fprintf(stderr, "warning: %s\n", error->text);
        if (ws_sweep_run_phase(run) == WS_RUN_REFUSED) {
            *error = *ws_sweep_run_refusal(run);
            return false;
        }
        if (ws_sweep_run_phase(run) == WS_RUN_WAITING)
            ws_sweep_run_start_checks(run);
        else if (wait_ms > 0)
            ws_clock_sleep_ms(1);
    }
    return ws_sweep_run_phase(run) == WS_RUN_LENDING ||
           ws_fail(error, "interrupted before the sweep had started");
}

static void give_advice(ws_foreground_t *foreground) {
    ws_error_t advice;
    if (!ws_adviser_is_due(foreground->adviser, ws_clock_ms()) ||
        !ws_adviser_look(foreground->adviser, ws_clock_ms(), time_left(foreground), &advice))
        return;
    ws_error_prefix(&advice, "note");
    tell(foreground, advice.text);
}

static bool lend_to_the_end(ws_foreground_t *foreground, ws_error_t *error) {
    bool ok = true;
    for (int wait_ms = 0;
         ok && !ws_stop_signal && !ws_queue_has_finished(queue_of(foreground), foreground->job);) {
        ok = ws_farm_step(foreground->farm, wait_ms, error) &&
             ws_farm_has_worker_for(foreground->farm, foreground->job, error);
        wait_ms = ws_sweep_run_step(foreground->run, SLICE_MS);
        if (ws_sweep_run_phase(foreground->run) == WS_RUN_REFUSED) {
            *error = *ws_sweep_run_refusal(foreground->run);
            return false;
        }
        if (ws_job_is_loaded(foreground->job))
            ws_progress_update(foreground->progress, ws_clock_ms());
        give_advice(foreground);
        if (foreground->refresher)
            ws_refresher_step(foreground->refresher);
    }
    return ok;
}

ws_job_t *ws_foreground_run(ws_foreground_t *foreground, ws_sweep_t *sweep, bool lists_points,
                            ws_error_t *error) {
    ws_database_t *database = ws_farm_database(foreground->farm);
    if (!ws_outcomes_have_room(database, sweep, error))
        return NULL;
    foreground->run = ws_sweep_run_new(database, queue_of(foreground), sweep);
    foreground->job = ws_sweep_run_job(foreground->run);
    if (!open_run(foreground->run, error))
        return NULL;
    foreground->progress = ws_progress_new(
        foreground->job, &(ws_progress_settings_t){lists_points, time_left, foreground});
    foreground->adviser = ws_adviser_new(foreground->job);
    const bool ok = ws_database_commit(database, error) && lend_to_the_end(foreground, error);
    ws_progress_clear(foreground->progress);
    ws_sweep_run_close(foreground->run, STOP_PATIENCE_MS);
    while (ws_sweep_run_phase(foreground->run) != WS_RUN_CLOSED)
        if (ws_sweep_run_step(foreground->run, SLICE_MS) > 0)
            ws_clock_sleep_ms(1);
    return ws_database_commit_last(database, INT64_MAX, error) && ok ? foreground->job : NULL;
}

void ws_foreground_close(ws_foreground_t *foreground) {
    ws_progress_destroy(foreground->progress);
    ws_adviser_destroy(foreground->adviser);
    ws_sweep_run_destroy(foreground->run);
    *foreground = (ws_foreground_t){.farm = foreground->farm};
}

ws_exit_t ws_foreground_outcome(const ws_foreground_t *foreground, ws_error_t *error) {
    if (!ws_queue_has_finished(queue_of(foreground), foreground->job)) {
        const bool has_replicas = ws_open_replicas_count(ws_job_open_replicas(foreground->job)) > 0;
        ws_error_set(error, NULL, "interrupted; the same command goes on from here%s",
                     has_replicas ? ", and a replica from its last checkpoint" : "");
        return WS_EXIT_INTERRUPTED;
    }
    return ws_job_has_no_failure(foreground->job, error) ? WS_EXIT_DONE : WS_EXIT_FAILED;
}
