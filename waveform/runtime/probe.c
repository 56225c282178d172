#include "waveform/runtime/probe.h"

#include "common/memory.h"
#include "seedtable/table.h"
#include "waveform/runtime/runner.h"

bool ws_probe_compute(const ws_point_t *point, const atomic_bool *is_abandoned,
                      ws_probe_result_t *probed, ws_error_t *error) {
    ws_runner_t *runner = ws_runner_new(point, error);
    if (!runner)
        return false;
    ws_runner_watch(runner, (ws_watcher_t){.is_abandoned = is_abandoned});
    const ws_xoshiro_t entry = ws_seed_entry(point->seed, 0);
    const ws_piece_t span = {
        .window_count = WS_MIN(WS_MAX(point->shape.probe_windows, 2), point->plan.windows)};
    ws_buffer_t result = {0};
    const bool ok =
        point->model->plan
            ? ws_runner_run_piece(runner, 0, &entry, &span, (ws_span_limit_t){0}, &result, error)
            : ws_runner_run(runner, 0, &entry,
                            ws_buffer_extend(&result, ws_layout_bytes(&point->layout)), error);
    const ws_cell_t *tally = (const ws_cell_t *)result.bytes;
    *probed = (ws_probe_result_t){ws_hash(NULL, result.bytes, result.length),
                                  point->model->plan || tally[WS_BIT_ERRORS].count > 0 ||
                                      tally[WS_FRAME_ERRORS].count % point->shape.block_frames > 0};
    ws_buffer_clear(&result);
    ws_runner_destroy(runner);
    return ok;
}

bool ws_probe_check(const ws_probe_t *probe, const atomic_bool *is_abandoned, ws_error_t *error) {
    ws_probe_result_t probed;
    return ws_probe_compute(probe->point, is_abandoned, &probed, error) &&
           (ws_hash_equal(&probed.answer, &probe->answer) ||
            ws_fail(error, "its probe block differs from the others'; compare the versions of the "
                           "libraries and modules that the code uses"));
}
