// Users' code may import what is no part of a point's identity. So before such a sweep goes
// on, some of its stored blocks are computed again, and must come out the same. They are
// computed on a thread of their own, one after the other.
#pragma once

#include "coordinator/store/record.h"

typedef struct ws_recheck ws_recheck_t;

// For a job that is loaded and has its probes. Both must outlive it, and nothing may be lent
// meanwhile.
ws_recheck_t *ws_recheck_new(ws_record_t *record, const ws_job_t *job);

// Waits for the block under way to be given up, for a second at the most.
void ws_recheck_destroy(ws_recheck_t *recheck);

// Takes in the block under way if it is done, and starts the next. Returns whether it has ended.
bool ws_recheck_step(ws_recheck_t *recheck);

// Makes it end soon, without an outcome.
void ws_recheck_abandon(ws_recheck_t *recheck);

// Once it has ended: fails if a block differs. Otherwise the text is a warning, or empty.
bool ws_recheck_outcome(const ws_recheck_t *recheck, ws_error_t *error);
