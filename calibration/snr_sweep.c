#include "calibration/snr_sweep.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/models/wifi/keys.h"
#include "waveform/registry.h"

#include <math.h>
#include <stdlib.h>

struct ws_trial {
    ws_sweep_t *sweep;
    char *title, *common;
    uint64_t seed;
    ws_stop_rule_t rule;
    ws_cell_t **tallies;
    bool has_failed;
    ws_error_t failure;
};

ws_trial_t *ws_trial_new(const char *title, const char *common, uint64_t seed,
                         ws_stop_rule_t rule) {
    ws_trial_t *trial = ws_alloc(1, sizeof *trial);
    *trial = (ws_trial_t){.sweep = ws_sweep_new(),
                          .title = ws_strdup(title),
                          .common = ws_strdup(common),
                          .seed = seed,
                          .rule = rule};
    char source[256];
    snprintf(source, sizeof source, "; made by wavesweep calibrate: %s\n", title);
    trial->sweep->source = ws_strdup(source);
    ws_sweep_add_axis(trial->sweep, "snr_db");
    return trial;
}

void ws_trial_destroy(ws_trial_t *trial) {
    if (!trial)
        return;
    for (size_t i = 0; i < trial->sweep->point_count; i++)
        free(trial->tallies[i]);
    free(trial->tallies);
    free(trial->title);
    free(trial->common);
    ws_sweep_destroy(trial->sweep);
    free(trial);
}

void ws_trial_add(ws_trial_t *trial, double snr_db, const char *more_settings) {
    char settings[WS_MAX_VALUE_BYTES];
    snprintf(settings, sizeof settings, "%s%ssnr_db=%s", trial->common, more_settings,
             ws_format_real(snr_db).text);
    ws_error_t error;
    const ws_model_t *model = ws_model_find(ws_models, "wifi", &error);
    ws_point_t *point = ws_point_parse(model, trial->seed, settings, &error);
    if (!point) {
        trial->has_failed = true;
        trial->failure = error;
        return;
    }
    const size_t count = trial->sweep->point_count;
    trial->tallies = ws_grow(trial->tallies, count, sizeof(ws_cell_t *));
    trial->tallies[count] = ws_alloc(ws_layout_bytes(&point->layout), 1);
    ws_sweep_add(trial->sweep, trial->title, point, &trial->rule);
    if (count > 0)
        trial->sweep->points[count - 1].next_on_curve = count;
}

bool ws_trial_run(ws_trial_t *trial, const ws_venue_t *venue, ws_error_t *error) {
    if (!trial->has_failed)
        return venue->run(venue->context, trial->sweep, trial->tallies, error);
    *error = trial->failure;
    error->is_bad_input = true;
    return false;
}

size_t ws_trial_count(const ws_trial_t *trial) {
    return trial->sweep->point_count;
}

double ws_trial_snr_db(const ws_trial_t *trial, size_t point) {
    return ws_params_real(trial->sweep->points[point].point->params, SNR_DB);
}

const ws_cell_t *ws_trial_tally(const ws_trial_t *trial, size_t point) {
    return trial->tallies[point];
}

double ws_trial_per(const ws_trial_t *trial, size_t point) {
    const ws_cell_t *tally = trial->tallies[point];
    return tally[WS_FRAMES].count
               ? (double)tally[WS_FRAME_ERRORS].count / (double)tally[WS_FRAMES].count
               : NAN;
}

uint64_t ws_trial_block_frames(const ws_trial_t *trial) {
    return ws_trial_count(trial) > 0 ? trial->sweep->points[0].point->shape.block_frames : 1;
}
