#include "worker/guest_check.h"

#include "waveform/runtime/probe.h"

#include <string.h>

static bool run_probe(void *context, ws_error_t *error) {
    ws_guest_check_t *check = context;
    ws_point_t *point = ws_point_parse(check->model, check->seed, check->settings, error);
    check->has_failed =
        !point || !ws_probe_check(&(ws_probe_t){point, check->answer}, check->is_abandoned, error);
    ws_point_destroy(point);
    return !check->has_failed;
}

const ws_proof_t *ws_guest_check_proof(ws_guest_check_t *check) {
    ws_hash_t name = ws_hash(&check->answer, &check->seed, sizeof check->seed);
    name = ws_hash(&name, check->settings, strlen(check->settings));
    check->proof = (ws_proof_t){name, run_probe, check};
    return &check->proof;
}
