// Notices that a user's model has changed since its results were stored. Such code may import
// modules that are no part of a point's identity. So before its sweep goes on, some stored blocks
// are computed again, and must come out the same. They are computed on a thread of their own, one
// after the other.
#pragma once

#include "coordinator/store/record.h"

typedef struct ws_recheck ws_recheck_t;

// Creates the check for a job that is loaded and has its probes. The record and the job must
// outlive it, and nothing may be lent meanwhile.
ws_recheck_t *ws_recheck_new(ws_record_t *record, const ws_job_t *job);

// Gives up the block under way, which takes a second at the most, and destroys the check.
void ws_recheck_destroy(ws_recheck_t *recheck);

// Takes in the block under way if it is done, and starts the next. Returns whether the check has
// ended.
bool ws_recheck_step(ws_recheck_t *recheck);

// Makes the check end soon, without an outcome.
void ws_recheck_abandon(ws_recheck_t *recheck);

// Fails if a block has come out differently. Otherwise the error's text is a warning, or empty.
// Call it once the check has ended.
bool ws_recheck_outcome(const ws_recheck_t *recheck, ws_error_t *error);
