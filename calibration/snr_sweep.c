#include "calibration/snr_sweep.h"

#include "common/memory.h"
#include "common/text.h"
#include "waveform/models/wifi/keys.h"
#include "waveform/registry.h"

#include <stdlib.h>

struct ws_snr_sweep {
    ws_sweep_t *sweep;
    char *title, *common;
    uint64_t seed;
    ws_stop_rule_t rule;
    ws_cell_t **tallies;
    size_t *ranked, count; // the positions of the points with results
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
    for (size_t i = 0; snr_sweep->tallies && i < snr_sweep->sweep->point_count; i++)
        free(snr_sweep->tallies[i]);
    free(snr_sweep->ranked);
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
    ws_sweep_add(snr_sweep->sweep, snr_sweep->title, point, &snr_sweep->rule);
    if (count > 0)
        snr_sweep->sweep->points[count - 1].next_on_curve = count;
}

void ws_snr_sweep_search(ws_snr_sweep_t *snr_sweep, double top_per, const char *more_settings) {
    char settings[WS_MAX_VALUE_BYTES];
    snprintf(settings, sizeof settings, "%s%s", snr_sweep->common, more_settings);
    ws_error_t *error = &snr_sweep->failure;
    const ws_model_t *model = ws_model_find(ws_models, "wifi", error);
    const ws_question_t question = {.axis = WS_WIFI_KEY_SNR_DB,
                                    .is_automatic = true,
                                    .draws_curve = true,
                                    .top_fer = top_per,
                                    .is_dense = true};
    ws_params_t *given = ws_point_parse_settings(model, settings, error);
    snr_sweep->has_failed |=
        !given || !ws_sweep_add_search(snr_sweep->sweep, snr_sweep->title,
                                       ws_sweep_keep_question(snr_sweep->sweep, &question), model,
                                       snr_sweep->seed, given, &snr_sweep->rule, error);
    ws_params_destroy(given);
}

static double snr_db_at(const ws_sweep_t *sweep, size_t position) {
    return ws_params_real(sweep->points[position].point->params, WS_WIFI_KEY_SNR_DB);
}

static int compare_snrs(const void *a, const void *b, void *sweep) {
    const double first = snr_db_at(sweep, *(const size_t *)a);
    const double second = snr_db_at(sweep, *(const size_t *)b);
    return (first > second) - (first < second);
}

bool ws_snr_sweep_run(ws_snr_sweep_t *snr_sweep, const ws_sweep_executor_t *executor,
                      ws_error_t *error) {
    ws_sweep_t *sweep = snr_sweep->sweep;
    if (snr_sweep->has_failed) {
        *error = snr_sweep->failure;
        error->is_bad_input = true;
        return false;
    }
    snr_sweep->tallies = ws_alloc(ws_sweep_capacity(sweep), sizeof(ws_cell_t *));
    if (!executor->run(executor->context, sweep, snr_sweep->tallies, error))
        return false;
    snr_sweep->ranked = ws_alloc(sweep->point_count, sizeof *snr_sweep->ranked);
    for (size_t i = 0; i < sweep->point_count; i++)
        if (snr_sweep->tallies[i])
            snr_sweep->ranked[snr_sweep->count++] = i;
    if (sweep->search_room > 0)
        qsort_r(snr_sweep->ranked, snr_sweep->count, sizeof *snr_sweep->ranked, compare_snrs,
                sweep);
    return true;
}

size_t ws_snr_sweep_count(const ws_snr_sweep_t *snr_sweep) {
    return snr_sweep->count;
}

double ws_snr_sweep_snr_db(const ws_snr_sweep_t *snr_sweep, size_t point) {
    return snr_db_at(snr_sweep->sweep, snr_sweep->ranked[point]);
}

const ws_cell_t *ws_snr_sweep_tally(const ws_snr_sweep_t *snr_sweep, size_t point) {
    return snr_sweep->tallies[snr_sweep->ranked[point]];
}

double ws_snr_sweep_per(const ws_snr_sweep_t *snr_sweep, size_t point) {
    const ws_cell_t *tally = ws_snr_sweep_tally(snr_sweep, point);
    return (double)tally[WS_FRAME_ERRORS].count / (double)tally[WS_FRAMES].count;
}

uint64_t ws_snr_sweep_block_frames(const ws_snr_sweep_t *snr_sweep) {
    const ws_sweep_t *sweep = snr_sweep->sweep;
    return sweep->point_count > 0 ? sweep->points[0].point->shape.block_frames : 1;
}
