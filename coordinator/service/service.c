#include "common/memory.h"
#include "common/os/clock.h"
#include "coordinator/job/open_replicas.h"
#include "coordinator/service/service_parts.h"
#include "coordinator/service/time_left.h"

#include <limits.h>

enum {
    // Each sweep works for one slice at a time. After TURN_MS of slices, the farm gets its next
    // step.
    SLICE_MS = 5,
    TURN_MS = 25,
    // How long the outcomes of a sweep that is stopped may take to be saved.
    CANCEL_PATIENCE_MS = 60000,
    STOP_PATIENCE_MS = 1000,
    // This adds the second that an abandoned guest process may need to end.
    LONGEST_STOP_MS = 2500,
};

// The points under way may take the memory that the waiting points leave.
static void share_memory(ws_service_t *service) {
    const size_t points = WS_MIN(service->budget.used_bytes, service->budget.limit_bytes);
    ws_queue_limit_memory(service->queue, service->memory_bytes - points);
}

ws_service_t *ws_service_new(ws_farm_t *farm, size_t memory_bytes, ws_notices_t notices) {
    ws_service_t *service = ws_alloc(1, sizeof *service);
    service->farm = farm;
    service->database = ws_farm_database(farm);
    service->queue = ws_server_queue(ws_farm_server(farm));
    service->notices = notices;
    service->memory_bytes = memory_bytes;
    service->budget.limit_bytes = memory_bytes / 3 * 2;
    service->intake = ws_intake_new(service);
    ws_submissions_count_points(service->database);
    return service;
}

ws_served_t *ws_service_find(ws_service_t *service, sqlite3_int64 sweep_id) {
    for (size_t i = 0; i < service->served_count; i++)
        if (service->served[i].sweep_id == sweep_id)
            return &service->served[i];
    return NULL;
}

static void count_points(const ws_served_t *served, size_t *points, size_t *ended_points) {
    const ws_job_t *job = ws_sweep_run_job(served->run);
    *points = ws_job_point_count(job);
    *ended_points = ws_job_stored_count(job);
}

static void save_counts(const ws_service_t *service, const ws_served_t *served) {
    size_t points = 0, ended_points = 0;
    count_points(served, &points, &ended_points);
    ws_submissions_save_progress(service->database, served->sweep_id, points, ended_points);
}

sqlite3_int64 ws_service_start(ws_service_t *service, ws_sweep_check_t *check, const char *owner) {
    ws_served_t *served = &service->served[service->served_count++];
    *served = (ws_served_t){.check = check};
    served->run = ws_sweep_run_new(service->database, service->queue, ws_sweep_check_sweep(check));
    served->adviser = ws_adviser_new(ws_sweep_run_job(served->run));
    served->sweep_id = ws_record_sweep_id(ws_sweep_run_record(served->run));
    snprintf(served->owner, sizeof served->owner, "%s", owner);
    ws_open_replicas_exchange_in_background(ws_job_open_replicas(ws_sweep_run_job(served->run)),
                                            UINT64_MAX);
    save_counts(service, served);
    share_memory(service);
    return served->sweep_id;
}

static void remove_served(ws_service_t *service, ws_served_t *served) {
    save_counts(service, served);
    ws_adviser_destroy(served->adviser);
    ws_sweep_run_destroy(served->run);
    ws_sweep_check_destroy(served->check);
    free(served->warning);
    *served = service->served[--service->served_count];
    share_memory(service);
    ws_intake_retry_deferred(service->intake, 0);
}

void ws_service_end(ws_service_t *service, sqlite3_int64 sweep_id, const char *failure) {
    ws_submissions_end(service->database, sweep_id, failure ? WS_SWEEP_FAILED : WS_SWEEP_DONE,
                       failure);
    ws_notice(&service->notices, "sweep %lld %s%s", sweep_id, failure ? "failed: " : "is done",
              failure ? failure : "");
    // Commits before a client can hear of the end. If that fails, so does the farm's next step.
    ws_error_t ignored;
    ws_database_commit(service->database, &ignored);
}

bool ws_service_cancel(ws_service_t *service, sqlite3_int64 sweep_id, const char *by,
                       ws_error_t *error) {
    const ws_served_t *served = ws_service_find(service, sweep_id);
    if (served) {
        ws_sweep_run_close(served->run, CANCEL_PATIENCE_MS);
        ws_sweep_run_step(served->run, SLICE_MS);
    }
    ws_intake_retry_deferred(service->intake, sweep_id);
    ws_submissions_end(service->database, sweep_id, WS_SWEEP_CANCELLED, NULL);
    ws_notice(&service->notices, "sweep %lld is cancelled by %s", sweep_id, by);
    return ws_database_commit_to_disk(service->database, error);
}

bool ws_service_submission(ws_service_t *service, sqlite3_int64 sweep_id, ws_submission_t *found) {
    if (!ws_submissions_find(service->database, sweep_id, found))
        return false;
    const ws_served_t *served = ws_service_find(service, found->sweep_id);
    if (served)
        count_points(served, &found->points, &found->ended_points);
    return true;
}

bool ws_service_is_entered(ws_service_t *service, sqlite3_int64 sweep_id) {
    const ws_served_t *served = ws_service_find(service, sweep_id);
    return !served || ws_record_is_entered(ws_sweep_run_record(served->run));
}

static bool may_start_checks(const ws_service_t *service, const char *owner) {
    size_t all = 0, own = 0;
    for (size_t i = 0; i < service->served_count; i++)
        if (ws_sweep_run_phase(service->served[i].run) == WS_RUN_CHECKING) {
            all++;
            own += streq(service->served[i].owner, owner);
        }
    return all < WS_MOST_THREADS && own < WS_MOST_THREADS_PER_KEY;
}

static void finish(ws_service_t *service, const ws_served_t *served, const char *failure) {
    save_counts(service, served);
    ws_service_end(service, served->sweep_id, failure);
    ws_sweep_run_close(served->run, 0);
}

// Returns how long the sweep's next step can wait.
static int step_served(ws_service_t *service, ws_served_t *served) {
    const int wait_ms = ws_sweep_run_step(served->run, SLICE_MS);
    const ws_run_phase_t phase = ws_sweep_run_phase(served->run);
    const ws_job_t *job = ws_sweep_run_job(served->run);
    ws_error_t text;
    if (ws_sweep_run_take_warning(served->run, &text) ||
        (phase == WS_RUN_LENDING && ws_adviser_is_due(served->adviser, ws_clock_ms()) &&
         ws_adviser_look(served->adviser, ws_clock_ms(), ws_time_left(service->queue, job),
                         &text))) {
        ws_notice(&service->notices, "warning: sweep %lld: %s", served->sweep_id, text.text);
        free(served->warning);
        served->warning = ws_strdup(text.text);
    }
    if (phase == WS_RUN_WAITING && may_start_checks(service, served->owner))
        ws_sweep_run_start_checks(served->run);
    else if (phase == WS_RUN_REFUSED)
        finish(service, served, ws_sweep_run_refusal(served->run)->text);
    else if (phase == WS_RUN_LENDING && ws_queue_has_finished(service->queue, job))
        finish(service, served, ws_job_has_no_failure(job, &text) ? NULL : text.text);
    else if (phase == WS_RUN_CLOSED)
        remove_served(service, served);
    else
        return wait_ms;
    return 0;
}

static int step_all_served(ws_service_t *service) {
    const int64_t end_ms = ws_clock_ms() + TURN_MS;
    int wait_ms = INT_MAX;
    for (size_t left = service->served_count; left > 0 && service->served_count > 0; left--) {
        if (ws_clock_ms() >= end_ms)
            return 0;
        const int own_wait_ms =
            step_served(service, &service->served[service->next_turn++ % service->served_count]);
        wait_ms = WS_MIN(wait_ms, own_wait_ms);
    }
    return wait_ms;
}

int ws_service_step(ws_service_t *service) {
    const int intake_wait_ms = ws_intake_step(service->intake, SLICE_MS);
    const int wait_ms = step_all_served(service);
    return WS_MIN(wait_ms, intake_wait_ms);
}

void ws_service_destroy(ws_service_t *service) {
    if (!service)
        return;
    ws_intake_abandon(service->intake);
    for (size_t i = 0; i < service->served_count; i++) {
        ws_sweep_run_close(service->served[i].run, STOP_PATIENCE_MS);
        save_counts(service, &service->served[i]);
    }
    const int64_t end_ms = ws_clock_ms() + LONGEST_STOP_MS;
    while (!ws_intake_abandon(service->intake) || service->served_count > 0) {
        if (ws_clock_ms() >= end_ms)
            return;
        if (step_all_served(service) > 0)
            ws_clock_sleep_ms(1);
    }
    ws_intake_destroy(service->intake);
    free(service);
}
