// A user's code has no known answers, so the coordinator computes one: the first block of a point,
// or the first windows of its first replica. A worker has to arrive at the same.
#pragma once

#include "waveform/point.h"

typedef struct {
    const ws_point_t *point; // NULL if there is no probe
    ws_hash_t answer;
} ws_probe_t;

// `is_abandoned` may be NULL; once it holds, the answer means nothing.
bool ws_probe_answer(const ws_point_t *point, const atomic_bool *is_abandoned, ws_hash_t *answer,
                     ws_error_t *error);
