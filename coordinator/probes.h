// The probes of a sweep that runs users' code; see waveform/probe.h.
#pragma once

#include "coordinator/sweep.h"

// Computes one for each model and set of files, on this machine. Where the code fails there is
// none, and the points then fail by themselves. Fails if the code gives two answers to one
// question.
bool ws_probes_compute(ws_sweep_t *sweep, ws_error_t *error);
