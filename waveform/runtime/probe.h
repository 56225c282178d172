// A user's code has no known answers, so the coordinator computes one: the first block of a point,
// or the first windows of its first replica. A worker has to arrive at the same.
#pragma once

#include "waveform/runtime/point.h"

typedef struct {
    const ws_point_t *point; // NULL if there is no probe
    ws_hash_t answer;
} ws_probe_t;

typedef struct {
    ws_hash_t answer;
    // False if the frames are all right, or all wrong without a count of bit errors. Different code
    // might well give such a result too.
    bool is_telling;
} ws_probe_result_t;

// Computes a point's probe. `is_abandoned` may be NULL; if it turns true, the result means nothing.
bool ws_probe_compute(const ws_point_t *point, const atomic_bool *is_abandoned,
                      ws_probe_result_t *probed, ws_error_t *error);

// Computes the probe, and fails unless that gives the expected answer.
bool ws_probe_check(const ws_probe_t *probe, const atomic_bool *is_abandoned, ws_error_t *error);
