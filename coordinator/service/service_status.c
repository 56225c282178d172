// Describes the service's sweeps and workers as status structures.
#include "common/memory.h"
#include "common/os/clock.h"
#include "coordinator/service/desk_status.h"
#include "coordinator/service/farm_status.h"
#include "coordinator/service/service_parts.h"
#include "coordinator/service/time_left.h"

enum {
    LISTED_RECENT_SWEEPS = 20,
    ESTIMATE_PERIOD_MS = 1000, // an estimate visits every point, and many clients may be watching
};

// Returns why no block of a running sweep is lent, or "". `served` is NULL if it has no run.
static const char *wait_reason(const ws_service_t *service, sqlite3_int64 sweep_id,
                               const ws_served_t *served) {
    if (!served) {
        const char *why = ws_intake_why_deferred(service->intake, sweep_id);
        return why ? why : "";
    }
    const ws_run_phase_t phase = ws_sweep_run_phase(served->run);
    if (phase == WS_RUN_WAITING || phase == WS_RUN_CHECKING)
        return "the coordinator computes its probe";
    return ws_job_is_loaded(ws_sweep_run_job(served->run))
               ? ""
               : "the coordinator enters its points, and reads what is stored of them";
}

static ws_time_left_t time_left_alone(const ws_service_t *service, ws_served_t *served) {
    if (ws_clock_ms() >= served->next_estimate_ms) {
        served->time_left = ws_time_left(service->queue, ws_sweep_run_job(served->run));
        served->next_estimate_ms = ws_clock_ms() + ESTIMATE_PERIOD_MS;
    }
    return served->time_left;
}

// Sweeps get equal shares of the workers, so each other sweep delays this one for as long as both
// run. One whose length is unknown is taken to outlast it.
static ws_time_left_t time_left(ws_service_t *service, ws_served_t *served) {
    const ws_time_left_t alone = time_left_alone(service, served);
    ws_time_left_t shared = {0};
    for (size_t i = 0; i < service->served_count; i++) {
        const ws_time_left_t other = time_left_alone(service, &service->served[i]);
        shared.likely_s +=
            other.likely_s > 0 ? WS_MIN(other.likely_s, alone.likely_s) : alone.likely_s;
        shared.longest_s +=
            other.longest_s > 0 ? WS_MIN(other.longest_s, alone.longest_s) : alone.longest_s;
    }
    return shared;
}

static void add_sweep(ws_service_t *service, sqlite3_int64 sweep_id, ws_farm_status_t *status) {
    ws_submission_t entry;
    if (!ws_service_submission(service, sweep_id, &entry))
        return;
    const bool is_running = entry.state == WS_SWEEP_RUNNING;
    ws_served_t *served = is_running ? ws_service_find(service, entry.sweep_id) : NULL;
    const ws_job_t *job = served ? ws_sweep_run_job(served->run) : NULL;
    status->sweeps = ws_grow(status->sweeps, status->sweep_count, sizeof *status->sweeps);
    status->sweeps[status->sweep_count++] = (ws_sweep_status_t){
        .id = (uint64_t)entry.sweep_id,
        .state = entry.state,
        .title = ws_strdup(entry.title),
        .owner = ws_strdup(entry.owner),
        .submitted_utc = ws_strdup(entry.submitted_utc),
        .points = entry.points,
        .ended_points = entry.ended_points,
        .failure = ws_strdup(entry.failure.text),
        .available_workers = is_running ? ws_available_workers(service->queue, job).workers : 0,
        .time_left = served ? time_left(service, served) : (ws_time_left_t){0},
        .wait_reason = ws_strdup(is_running ? wait_reason(service, entry.sweep_id, served) : ""),
        .warning = ws_strdup(served && served->warning ? served->warning : "")};
    if (job)
        ws_farm_status_add_exclusions(status, service->queue, job, (uint64_t)entry.sweep_id);
}

ws_farm_status_t ws_service_sweep_status(ws_service_t *service, sqlite3_int64 sweep_id) {
    ws_farm_status_t status = {0};
    add_sweep(service, sweep_id, &status);
    return status;
}

ws_farm_status_t ws_service_farm_status(ws_service_t *service) {
    ws_farm_status_t status = {0};
    for (sqlite3_int64 id = 0;
         (id = ws_submissions_next(service->database, id, LISTED_RECENT_SWEEPS)) != 0;)
        add_sweep(service, id, &status);
    ws_farm_status_add_workers(&status, ws_queue_ledger(service->queue));
    const ws_key_t *key = ws_farm_key(service->farm);
    ws_farm_status_add_desks(&status, ws_server_roster(ws_farm_server(service->farm)),
                             key ? key : &(ws_key_t){0}, ws_clock_ms());
    return status;
}
