#include "coordinator/server/sweep_run.h"

#include "common/memory.h"
#include "common/os/clock.h"
#include "coordinator/job/open_replicas.h"
#include "coordinator/server/probes.h"
#include "coordinator/server/recheck.h"

#include <limits.h>
#include <stdlib.h>

enum { LOOK_MS = 1 }; // how often it looks whether another thread is done

struct ws_sweep_run {
    ws_queue_t *queue;
    ws_sweep_t *sweep;
    ws_record_t *record;
    ws_job_t *job;
    ws_run_phase_t phase;
    ws_probing_t *probing; // NULL unless it is under way
    ws_recheck_t *recheck; // NULL unless it is under way
    ws_error_t refusal, warning;
    int64_t give_up_ms;
};

ws_sweep_run_t *ws_sweep_run_new(ws_database_t *database, ws_queue_t *queue, ws_sweep_t *sweep) {
    ws_sweep_run_t *run = ws_alloc(1, sizeof *run);
    run->queue = queue;
    run->sweep = sweep;
    run->give_up_ms = INT64_MAX;
    run->record = ws_record_new(database, sweep);
    ws_record_set_deadline(run->record, 0);
    run->job = ws_job_new(sweep, ws_record_storage(run->record));
    // The first exchange builds the network, and workers that join meanwhile should get regions.
    ws_open_replicas_exchange_in_background(ws_job_open_replicas(run->job), 1);
    ws_queue_add(queue, run->job);
    ws_queue_set_paused(queue, run->job, true);
    return run;
}

void ws_sweep_run_destroy(ws_sweep_run_t *run) {
    if (!run)
        return;
    ws_probing_destroy(run->probing);
    ws_recheck_destroy(run->recheck);
    ws_queue_remove(run->queue, run->job);
    ws_job_destroy(run->job);
    ws_record_destroy(run->record);
    free(run);
}

ws_run_phase_t ws_sweep_run_phase(const ws_sweep_run_t *run) {
    return run->phase;
}

ws_job_t *ws_sweep_run_job(const ws_sweep_run_t *run) {
    return run->job;
}

ws_record_t *ws_sweep_run_record(const ws_sweep_run_t *run) {
    return run->record;
}

const ws_error_t *ws_sweep_run_refusal(const ws_sweep_run_t *run) {
    return &run->refusal;
}

bool ws_sweep_run_take_warning(ws_sweep_run_t *run, ws_error_t *warning) {
    if (!*run->warning.text)
        return false;
    *warning = run->warning;
    *run->warning.text = '\0';
    return true;
}

static void start_lending(ws_sweep_run_t *run) {
    run->phase = WS_RUN_LENDING;
    ws_queue_set_paused(run->queue, run->job, false);
}

void ws_sweep_run_start_checks(ws_sweep_run_t *run) {
    run->phase = WS_RUN_CHECKING;
    if (!run->sweep->is_probed)
        run->probing = ws_probing_new(run->sweep);
}

static void take_outcome(ws_sweep_run_t *run, bool ok, const ws_error_t *outcome) {
    if (!ok) {
        run->phase = WS_RUN_REFUSED;
        run->refusal = *outcome;
        run->refusal.is_bad_input = true;
    } else if (*outcome->text) {
        run->warning = *outcome;
    }
}

static void step_checks(ws_sweep_run_t *run) {
    ws_error_t outcome;
    if (run->probing) {
        if (!ws_probing_is_done(run->probing))
            return;
        take_outcome(run, ws_probing_outcome(run->probing, &outcome), &outcome);
        ws_probing_destroy(run->probing);
        run->probing = NULL;
        return;
    }
    if (!ws_job_is_loaded(run->job)) // a discard has made it load its stored blocks again
        return;
    if (!run->recheck)
        run->recheck = ws_recheck_new(run->record, run->job);
    if (!ws_recheck_step(run->recheck))
        return;
    take_outcome(run, ws_recheck_outcome(run->recheck, &outcome), &outcome);
    ws_recheck_destroy(run->recheck);
    run->recheck = NULL;
    if (run->phase == WS_RUN_REFUSED)
        return;
    ws_record_save_probes(run->record);
    start_lending(run);
}

void ws_sweep_run_close(ws_sweep_run_t *run, int patience_ms) {
    run->give_up_ms = WS_MIN(run->give_up_ms, ws_clock_ms() + patience_ms);
    if (run->phase >= WS_RUN_CLOSING)
        return;
    run->phase = WS_RUN_CLOSING;
    if (run->probing)
        ws_probing_abandon(run->probing);
    if (run->recheck)
        ws_recheck_abandon(run->recheck);
    ws_open_replicas_abandon_exchanges(ws_job_open_replicas(run->job));
    ws_queue_set_paused(run->queue, run->job, true);
    ws_job_save_progress(run->job, true);
}

static bool has_closed(ws_sweep_run_t *run, bool gives_up) {
    if (ws_job_is_saved(run->job)) // a point may have moved on while its outcome waited
        ws_job_save_progress(run->job, false);
    return (gives_up ? ws_record_abandon_outcome(run->record) : ws_job_is_saved(run->job)) &&
           !ws_open_replicas_advance(ws_job_open_replicas(run->job)) &&
           (!run->probing || ws_probing_is_done(run->probing)) &&
           (!run->recheck || ws_recheck_step(run->recheck));
}

int ws_sweep_run_step(ws_sweep_run_t *run, int slice_ms) {
    const int64_t start_ms = ws_clock_ms();
    const bool gives_up = start_ms > run->give_up_ms;
    ws_record_set_deadline(run->record, start_ms + slice_ms);
    const bool has_work = !gives_up && ws_job_advance(run->job);
    ws_record_set_deadline(run->record, 0);

    const ws_run_phase_t phase = run->phase;
    ws_error_t misfit;
    if ((phase == WS_RUN_LOADING || phase == WS_RUN_LENDING) &&
        !ws_record_fits_models(run->record, &misfit)) {
        take_outcome(run, false, &misfit);
    } else if (phase == WS_RUN_LOADING && ws_job_is_loaded(run->job)) {
        if (ws_sweep_has_code(run->sweep))
            run->phase = WS_RUN_WAITING;
        else
            start_lending(run);
    } else if (phase == WS_RUN_CHECKING) {
        step_checks(run);
    } else if (phase == WS_RUN_CLOSING && has_closed(run, gives_up)) {
        run->phase = WS_RUN_CLOSED;
    }
    if (run->phase != phase || (has_work && ws_clock_ms() >= start_ms + slice_ms))
        return 0;
    return has_work || phase == WS_RUN_CHECKING || phase == WS_RUN_CLOSING ? LOOK_MS : INT_MAX;
}
