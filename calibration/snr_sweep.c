#include "calibration/snr_sweep.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/models/wifi/keys.h"
#include "waveform/registry.h"

#include <math.h>
#include <stdlib.h>

struct ws_snr_sweep {
    ws_sweep_t *sweep;
    char *title, *common;
    uint64_t seed;
    ws_stop_rule_t rule;
    ws_cell_t **tallies;
    bool has_failed;
    ws_error_t failure;
};

ws_snr_sweep_t *ws_snr_sweep_new(const char *title, const char *common, uint64_t seed,
                                 ws_stop_rule_t rule) {
    ws_snr_sweep_t *snr_sweep = ws_alloc(1, sizeof *snr_sweep);
    *snr_sweep = (ws_snr_sweep_t){.sweep = ws_sweep_new(),
                                  .title = ws_strdup(title),
                                  .common = ws_strdup(common),
                                  .seed = seed,
                                  .rule = rule};
    char source[256];
    snprintf(source, sizeof source, "; made by wavesweep calibrate: %s\n", title);
    snr_sweep->sweep->source = ws_strdup(source);
    ws_sweep_add_axis(snr_sweep->sweep, "snr_db");
    return snr_sweep;
}

void ws_snr_sweep_destroy(ws_snr_sweep_t *snr_sweep) {
    if (!snr_sweep)
        return;
    for (size_t i = 0; i < snr_sweep->sweep->point_count; i++)
        free(snr_sweep->tallies[i]);
    free(snr_sweep->tallies);
    free(snr_sweep->title);
    free(snr_sweep->common);
    ws_sweep_destroy(snr_sweep->sweep);
    free(snr_sweep);
}

void ws_snr_sweep_add(ws_snr_sweep_t *snr_sweep, double snr_db, const char *more_settings) {
    char settings[WS_MAX_VALUE_BYTES];
    snprintf(settings, sizeof settings, "%s%ssnr_db=%s", snr_sweep->common, more_settings,
             ws_format_real(snr_db).text);
    ws_error_t error;
    const ws_model_t *model = ws_model_find(ws_models, "wifi", &error);
    ws_point_t *point = ws_point_parse(model, snr_sweep->seed, settings, &error);
    if (!point) {
        snr_sweep->has_failed = true;
        snr_sweep->failure = error;
        return;
    }
    const size_t count = snr_sweep->sweep->point_count;
    snr_sweep->tallies = ws_grow(snr_sweep->tallies, count, sizeof(ws_cell_t *));
    snr_sweep->tallies[count] = ws_alloc(ws_layout_bytes(&point->layout), 1);
    ws_sweep_add(snr_sweep->sweep, snr_sweep->title, point, &snr_sweep->rule);
    if (count > 0)
        snr_sweep->sweep->points[count - 1].next_on_curve = count;
}

bool ws_snr_sweep_run(ws_snr_sweep_t *snr_sweep, const ws_sweep_executor_t *executor,
                      ws_error_t *error) {
    if (!snr_sweep->has_failed)
        return executor->run(executor->context, snr_sweep->sweep, snr_sweep->tallies, error);
    *error = snr_sweep->failure;
    error->is_bad_input = true;
    return false;
}

size_t ws_snr_sweep_count(const ws_snr_sweep_t *snr_sweep) {
    return snr_sweep->sweep->point_count;
}

double ws_snr_sweep_snr_db(const ws_snr_sweep_t *snr_sweep, size_t point) {
    return ws_params_real(snr_sweep->sweep->points[point].point->params, WS_WIFI_KEY_SNR_DB);
}

const ws_cell_t *ws_snr_sweep_tally(const ws_snr_sweep_t *snr_sweep, size_t point) {
    return snr_sweep->tallies[point];
}

double ws_snr_sweep_per(const ws_snr_sweep_t *snr_sweep, size_t point) {
    const ws_cell_t *tally = snr_sweep->tallies[point];
    return tally[WS_FRAMES].count
               ? (double)tally[WS_FRAME_ERRORS].count / (double)tally[WS_FRAMES].count
               : NAN;
}

uint64_t ws_snr_sweep_block_frames(const ws_snr_sweep_t *snr_sweep) {
    return ws_snr_sweep_count(snr_sweep) > 0 ? snr_sweep->sweep->points[0].point->shape.block_frames
                                             : 1;
}
