#include "worker/admission.h"

#include "waveform/runtime/probe.h"

#include <string.h>

static bool run_probe(void *context, ws_error_t *error) {
    ws_admission_t *admission = context;
    ws_point_t *point =
        ws_point_parse(admission->model, admission->seed, admission->settings, error);
    admission->has_failed = !point || !ws_probe_check(&(ws_probe_t){point, admission->answer},
                                                      admission->is_abandoned, error);
    ws_point_destroy(point);
    return !admission->has_failed;
}

const ws_proof_t *ws_admission_proof(ws_admission_t *admission) {
    ws_hash_t name = ws_hash(&admission->answer, &admission->seed, sizeof admission->seed);
    name = ws_hash(&name, admission->settings, strlen(admission->settings));
    admission->proof = (ws_proof_t){name, run_probe, admission};
    return &admission->proof;
}
