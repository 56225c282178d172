#include "cli/foreground.h"

#include "cli/progress.h"
#include "cli/signals.h"
#include "common/clock.h"
#include "common/memory.h"
#include "coordinator/outcomes.h"
#include "coordinator/record.h"

struct ws_foreground {
    ws_farm_t *farm;
    // Of the sweep under way.
    ws_record_t *record;
    ws_job_t *job;
    ws_progress_t *progress;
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

ws_foreground_t *ws_foreground_new(const ws_params_t *options, uint64_t max_workers,
                                   ws_error_t *error) {
    ws_foreground_t *foreground = ws_alloc(1, sizeof *foreground);
    foreground->farm = ws_farm_new(options, max_workers, (ws_notices_t){tell, foreground}, error);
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

ws_job_t *ws_foreground_run(ws_foreground_t *foreground, const ws_sweep_t *sweep, bool lists_points,
                            ws_error_t *error) {
    ws_database_t *database = ws_farm_database(foreground->farm);
    if (!ws_outcomes_have_room(database, sweep, error))
        return NULL;
    foreground->record = ws_record_new(database, sweep);
    foreground->job = ws_job_new(sweep, ws_record_storage(foreground->record));
    foreground->progress = ws_progress_new(foreground->job, lists_points);
    ws_queue_add(queue_of(foreground), foreground->job);
    bool ok = ws_database_commit(database, error);
    while (ok && !ws_stop_signal && !ws_queue_has_finished(queue_of(foreground), foreground->job)) {
        ok = ws_farm_step(foreground->farm, error) &&
             ws_farm_has_worker_for(foreground->farm, foreground->job, error);
        ws_progress_update(foreground->progress, ws_clock_ms());
        if (foreground->refresher)
            ws_refresher_step(foreground->refresher);
    }
    ws_progress_clear(foreground->progress);
    ws_queue_save_work(queue_of(foreground));
    ws_job_save_progress(foreground->job, true);
    return ws_database_commit(database, error) && ok ? foreground->job : NULL;
}

void ws_foreground_close(ws_foreground_t *foreground) {
    if (!foreground->job)
        return;
    ws_queue_remove(queue_of(foreground), foreground->job);
    ws_progress_destroy(foreground->progress);
    ws_job_destroy(foreground->job);
    ws_record_destroy(foreground->record);
    *foreground = (ws_foreground_t){.farm = foreground->farm};
}

ws_exit_t ws_foreground_outcome(const ws_foreground_t *foreground, ws_error_t *error) {
    if (!ws_queue_has_finished(queue_of(foreground), foreground->job)) {
        ws_error_set(error, NULL, "interrupted; the same command goes on from here");
        return WS_EXIT_INTERRUPTED;
    }
    return ws_job_has_no_failure(foreground->job, error) ? WS_EXIT_DONE : WS_EXIT_FAILED;
}
