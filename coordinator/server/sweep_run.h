// Takes a sweep through a coordinator, from entering it in the database to saving its last outcome.
// It moves on in short steps and never waits for a model, so one event loop can look after many
// sweeps.
#pragma once

#include "coordinator/queue/queue.h"
#include "coordinator/store/record.h"

typedef enum {
    WS_RUN_LOADING,  // its points are entered, and what is stored of them is read
    WS_RUN_WAITING,  // for ws_sweep_run_start_checks, since it runs users' code
    WS_RUN_CHECKING, // that code: see probes.h and recheck.h
    WS_RUN_REFUSED,  // by those checks
    WS_RUN_LENDING,
    WS_RUN_CLOSING,
    WS_RUN_CLOSED,
} ws_run_phase_t;

typedef struct ws_sweep_run ws_sweep_run_t;

// Creates a record and a job for the sweep, and puts the job in the queue. The arguments must
// outlive the run.
ws_sweep_run_t *ws_sweep_run_new(ws_database_t *database, ws_queue_t *queue, ws_sweep_t *sweep);

// Takes the job out of the queue, and destroys the run. Unless the run is closed, this may wait up
// to a second for users' code.
void ws_sweep_run_destroy(ws_sweep_run_t *run);

// Works for about `slice_ms`. Returns how many milliseconds the next step can wait, or INT_MAX if
// only messages from the workers can bring more to do.
int ws_sweep_run_step(ws_sweep_run_t *run, int slice_ms);

// Returns the phase that the run is in.
ws_run_phase_t ws_sweep_run_phase(const ws_sweep_run_t *run);

// Returns the run's job.
ws_job_t *ws_sweep_run_job(const ws_sweep_run_t *run);

// Returns the run's record in the database.
ws_record_t *ws_sweep_run_record(const ws_sweep_run_t *run);

// Lets a waiting run check its code, which takes a thread and a guest process.
void ws_sweep_run_start_checks(ws_sweep_run_t *run);

// Returns why the checks refused the run.
const ws_error_t *ws_sweep_run_refusal(const ws_sweep_run_t *run);

// Returns whether the checks have a new warning, and copies it to `warning` if so.
bool ws_sweep_run_take_warning(ws_sweep_run_t *run, ws_error_t *warning);

// Stops lending, and saves every block and replica. Outcomes that are not saved within
// `patience_ms` are left as they were, for the sweep's next run. A second call may shorten the
// wait.
void ws_sweep_run_close(ws_sweep_run_t *run, int patience_ms);
