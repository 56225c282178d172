// Computes the probes of a sweep that runs users' code, on a thread of its own; see
// waveform/runtime/probe.h. There is one for each model and set of files.
#pragma once

#include "sweep/sweep.h"

typedef struct ws_probing ws_probing_t;

// It writes the sweep's probes, so no block may be lent until it is done. Returns NULL if the sweep
// has no code.
ws_probing_t *ws_probing_new(ws_sweep_t *sweep);

// Gives up what is under way, which takes a second at the most.
void ws_probing_destroy(ws_probing_t *probing);

// Gives it up without waiting; it is soon done, without an outcome.
void ws_probing_abandon(ws_probing_t *probing);

bool ws_probing_is_done(const ws_probing_t *probing);

// Once it is done. Fails if the code has given two answers to one question. Otherwise the text is a
// warning, or empty.
bool ws_probing_outcome(const ws_probing_t *probing, ws_error_t *error);
