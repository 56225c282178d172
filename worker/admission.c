#include "worker/admission.h"

#include "common/memory.h"
#include "waveform/probe.h"

bool ws_admission_check(ws_admission_t *admission, const ws_entrance_test_t *test,
                        const atomic_bool *is_abandoned, ws_error_t *error) {
    ws_point_t *point = ws_point_parse(test->model, test->seed, test->settings, error);
    if (!point)
        return false;
    const ws_hash_t key = ws_hash(&point->identity, &test->answer, sizeof test->answer);
    bool is_known = false;
    for (size_t i = 0; i < WS_COUNT_OF(admission->passed); i++)
        is_known |= ws_hash_equal(&admission->passed[i], &key);
    ws_probe_result_t probed;
    const bool ok =
        is_known ||
        (ws_probe_compute(point, is_abandoned, &probed, error) &&
         (ws_hash_equal(&probed.answer, &test->answer) ||
          ws_fail(error, "its probe block differs from the others'; compare the versions "
                         "of the libraries that the code uses")));
    if (ok && !is_known)
        admission->passed[admission->count++ % WS_COUNT_OF(admission->passed)] = key;
    ws_point_destroy(point);
    return ok;
}
