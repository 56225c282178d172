// Whether this worker may and can run the users' code of a lease.
#pragma once

#include "waveform/point.h"

// The probes that a thread has passed lately. Start it zeroed.
typedef struct {
    ws_hash_t passed[32];
    size_t count;
} ws_admission_t;

// The probe's point, by its model and settings, and what it gives on the coordinator.
typedef struct {
    const ws_model_t *model;
    uint64_t seed;
    const char *settings;
    ws_hash_t answer;
} ws_entrance_test_t;

// Fails unless this machine gives the same. Once `is_abandoned` holds, the outcome means nothing.
bool ws_admission_check(ws_admission_t *admission, const ws_entrance_test_t *test,
                        const atomic_bool *is_abandoned, ws_error_t *error);
