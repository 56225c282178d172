// Whether this worker may and can run the users' code of a lease. Each guest is probed before its
// first block, since a module that the code imports may have changed since another was started.
#pragma once

#include "bridge/code.h"
#include "waveform/runtime/point.h"

// Start it with the fields up to `is_abandoned`.
typedef struct {
    // The probe's point, and what it gives on the coordinator.
    const ws_model_t *model;
    uint64_t seed;
    const char *settings;
    ws_hash_t answer;
    const atomic_bool *is_abandoned;

    ws_proof_t proof;
    bool has_failed; // the latest guest that was probed
} ws_guest_check_t;

// Returns the proof that guests must pass, which lasts as long as the check.
const ws_proof_t *ws_guest_check_proof(ws_guest_check_t *check);
