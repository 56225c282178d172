// Computes the probes of a sweep that runs users' code, on a thread of its own. A probe is a small
// computation whose answer every worker must reproduce; see waveform/runtime/probe.h. There is one
// for each model and set of files.
#pragma once

#include "sweep/sweep.h"

typedef struct ws_probing ws_probing_t;

// Starts to compute the probes. It writes them into the sweep, so no block may be lent until it is
// done. Returns NULL if the sweep runs no user's code.
ws_probing_t *ws_probing_new(ws_sweep_t *sweep);

// Gives up what is under way, which takes a second at the most, and destroys the object.
void ws_probing_destroy(ws_probing_t *probing);

// Gives up without waiting. The work is soon done, and has no outcome.
void ws_probing_abandon(ws_probing_t *probing);

// Returns whether the thread has ended.
bool ws_probing_is_done(const ws_probing_t *probing);

// Fails if the code has given two different results for the same input. Otherwise the error's text
// is a warning, or empty. Call it once the work is done.
bool ws_probing_outcome(const ws_probing_t *probing, ws_error_t *error);
