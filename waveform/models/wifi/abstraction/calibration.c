#include "waveform/models/wifi/abstraction/calibration.h"

#include "common/exact_math.h"
#include "common/text.h"
#include "waveform/channel/tgax/models.h"
#include "waveform/models/wifi/keys.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double SAME_DB = 1e-5;

// `payload_bytes` is stored too, although a set-up also serves other lengths by scaling its table.
bool ws_is_setup_key(size_t key) {
    return !ws_wifi_is_fidelity_key(key) && key != WS_WIFI_KEY_GUARD_INTERVAL_US &&
           key != WS_WIFI_KEY_INTERFERERS && key != WS_WIFI_KEY_INR_DB &&
           key != WS_WIFI_KEY_SIR_DB && key != WS_WIFI_KEY_SNR_DB &&
           key != WS_WIFI_KEY_BLOCK_FRAMES;
}

static bool has_same_text(const ws_params_t *a, const ws_params_t *b, size_t key) {
    return strcmp(ws_params_text(a, key), ws_params_text(b, key)) == 0;
}

bool ws_have_same_setup_keys(const ws_params_t *a, const ws_params_t *b) {
    for (size_t key = 0; key < WS_WIFI_KEY_COUNT; key++)
        if (ws_is_setup_key(key) && !has_same_text(a, b, key))
            return false;
    return true;
}

ws_setup_t *ws_calibration_add(ws_calibration_t *calibration, const ws_params_t *params) {
    calibration->setups = ws_grow(calibration->setups, calibration->count, sizeof(ws_setup_t));
    ws_setup_t *setup = &calibration->setups[calibration->count++];
    setup->params = ws_params_copy(params);
    setup->revision = WS_WIFI_REVISION;
    for (size_t key = 0; key < WS_WIFI_KEY_COUNT; key++)
        if (!ws_is_setup_key(key))
            ws_params_unset(setup->params, key);
    return setup;
}

void ws_calibration_clear(ws_calibration_t *calibration) {
    for (size_t i = 0; i < calibration->count; i++) {
        ws_params_destroy(calibration->setups[i].params);
        free(calibration->setups[i].fits);
    }
    free(calibration->setups);
    *calibration = (ws_calibration_t){0};
}

static bool has_line_of_sight(const ws_params_t *params) {
    const int64_t channel = ws_params_integer(params, WS_WIFI_KEY_CHANNEL);
    return channel != WS_WIFI_CHANNEL_AWGN &&
           ws_params_real(params, WS_WIFI_KEY_DISTANCE_M) <
               ws_tgax_models[channel - WS_WIFI_CHANNEL_TGAX_A].breakpoint_m;
}

static bool differs(const ws_params_t *a, const ws_params_t *b, size_t key) {
    return ws_is_setup_key(key) && key != WS_WIFI_KEY_PAYLOAD_BYTES && !has_same_text(a, b, key) &&
           (key != WS_WIFI_KEY_DISTANCE_M || has_line_of_sight(a) != has_line_of_sight(b));
}

static const char *text_or_none(const ws_params_t *params, size_t key) {
    return ws_params_is_set(params, key) ? ws_params_text(params, key) : "none";
}

const ws_setup_t *ws_calibration_find(const ws_calibration_t *calibration,
                                      const ws_params_t *params, ws_error_t *error) {
    const ws_setup_t *nearest = NULL;
    size_t fewest = SIZE_MAX;
    double least_gap = INFINITY;
    for (size_t i = 0; i < calibration->count; i++) {
        const ws_setup_t *setup = &calibration->setups[i];
        size_t count = 0;
        for (size_t key = 0; key < WS_WIFI_KEY_COUNT; key++)
            count += differs(setup->params, params, key);
        const double gap =
            fabs(ws_log((double)ws_params_integer(setup->params, WS_WIFI_KEY_PAYLOAD_BYTES) /
                        (double)ws_params_integer(params, WS_WIFI_KEY_PAYLOAD_BYTES))) +
            (has_same_text(setup->params, params, WS_WIFI_KEY_DISTANCE_M) ? 0 : 1e-9);
        if (count < fewest || (count == fewest && gap < least_gap)) {
            nearest = setup;
            least_gap = gap;
            fewest = count;
        }
    }
    if (fewest == 0)
        return nearest;
    ws_error_set(error, "calibration", "the calibration was made for another set-up");
    for (size_t key = 0, listed = 0; nearest && key < WS_WIFI_KEY_COUNT; key++)
        if (differs(nearest->params, params, key))
            ws_text_append(error->text, sizeof error->text, "%s %s = %s, not %s",
                           listed++                 ? ";"
                           : calibration->count > 1 ? "; the most alike of its set-ups has"
                                                    : ":",
                           ws_wifi_params[key].name, text_or_none(nearest->params, key),
                           text_or_none(params, key));
    return NULL;
}

void ws_calibration_name_setup(const ws_calibration_t *calibration, const ws_setup_t *setup,
                               ws_error_t *error) {
    for (size_t key = 0, listed = 0; key < WS_WIFI_KEY_COUNT; key++) {
        bool tells = false;
        for (size_t i = 0; ws_is_setup_key(key) && i < calibration->count; i++)
            tells |= !has_same_text(calibration->setups[i].params, setup->params, key);
        if (tells)
            ws_text_append(error->text, sizeof error->text, "%s %s = %s",
                           listed++ ? "," : "; that set-up has", ws_wifi_params[key].name,
                           text_or_none(setup->params, key));
    }
}

void ws_setup_describe(const ws_setup_t *setup, const char *separator, char *text, size_t size) {
    for (size_t key = 0; key < WS_WIFI_KEY_COUNT; key++)
        if (ws_is_setup_key(key) && ws_params_is_set(setup->params, key))
            ws_text_append(text, size, "%s=%s%s", ws_wifi_params[key].name,
                           ws_params_text(setup->params, key), separator);
}

bool ws_fit_conditions_equal(const ws_fit_condition_t *a, const ws_fit_condition_t *b) {
    return a->kind == b->kind && a->interferers == b->interferers &&
           fabs(a->snr_db - b->snr_db) < SAME_DB && fabs(a->inr_db - b->inr_db) < SAME_DB;
}

const ws_fit_t *ws_setup_fit(const ws_setup_t *setup, const ws_fit_condition_t *condition) {
    for (size_t i = 0; i < setup->fit_count; i++)
        if (ws_fit_conditions_equal(&setup->fits[i].condition, condition))
            return &setup->fits[i];
    return NULL;
}

void ws_setup_add_fit(ws_setup_t *setup, const ws_fit_t *fit) {
    setup->fits = ws_grow(setup->fits, setup->fit_count, sizeof *fit);
    setup->fits[setup->fit_count++] = *fit;
}

static double level_db(const ws_fit_condition_t *condition) {
    return condition->kind == WS_FIT_INR ? condition->inr_db : condition->snr_db;
}

// Of the fits on a line through a condition in the plane of SNR and INR: the nearest to each side
// of the condition, and the range of all.
typedef struct {
    const ws_fit_t *below, *above;
    double low_db, high_db;
} line_t;

// Along the line, the INR rises by `inr_slope` for each dB of the SNR.
static line_t line_through(const ws_setup_t *setup, const ws_fit_condition_t *condition,
                           double inr_slope) {
    line_t line = {.low_db = INFINITY, .high_db = -INFINITY};
    for (size_t i = 0; i < setup->fit_count; i++) {
        const ws_fit_t *fit = &setup->fits[i];
        const double db = level_db(&fit->condition), rise_db = db - level_db(condition);
        if (fit->condition.kind != condition->kind ||
            fit->condition.interferers != condition->interferers ||
            (condition->kind == WS_FIT_SINR &&
             fabs(fit->condition.inr_db - condition->inr_db - inr_slope * rise_db) > SAME_DB))
            continue;
        line.low_db = fmin(line.low_db, db);
        line.high_db = fmax(line.high_db, db);
        if (rise_db < SAME_DB && (!line.below || db > level_db(&line.below->condition)))
            line.below = fit;
        if (rise_db > -SAME_DB && (!line.above || db < level_db(&line.above->condition)))
            line.above = fit;
    }
    return line;
}

static double gap_of(const line_t *line) {
    return line->below && line->above
               ? level_db(&line->above->condition) - level_db(&line->below->condition)
               : INFINITY;
}

bool ws_setup_mixture(const ws_setup_t *setup, const ws_fit_condition_t *condition,
                      ws_log_sgn_mixture_t *mixture, double *gap_db, ws_error_t *error) {
    const char *key = condition->kind == WS_FIT_INR ? "inr_db" : "snr_db";
    line_t line = line_through(setup, condition, 0);
    const line_t slanted = line_through(setup, condition, 1);
    if (gap_of(&slanted) < gap_of(&line) ||
        (isinf(gap_of(&line)) && slanted.high_db - slanted.low_db > line.high_db - line.low_db))
        line = slanted;
    if (line.low_db > line.high_db)
        return condition->kind == WS_FIT_SINR
                   ? ws_fail_key(
                         error, "log_sgn_form",
                         "the calibration has no direct fit for interferers = %zu at inr_db "
                         "= %g or sir_db = %g; use log_sgn_form = low-storage",
                         condition->interferers, condition->inr_db,
                         condition->snr_db - condition->inr_db)
                   : ws_fail_key(error, "calibration", "the calibration has no fit for any %s",
                                 key);
    if (!line.below || !line.above)
        return ws_fail_key(error, key, "%s = %g lies outside the calibrated range of %g to %g dB",
                           key, level_db(condition), line.low_db, line.high_db);
    const double low_db = level_db(&line.below->condition);
    *gap_db = gap_of(&line);
    *mixture = (ws_log_sgn_mixture_t){
        {line.below->shape, line.above->shape},
        *gap_db > 2 * SAME_DB ? (level_db(condition) - low_db) / *gap_db : 0};
    return true;
}
