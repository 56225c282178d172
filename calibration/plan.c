#include "calibration/plan.h"

#include "common/text.h"
#include "sweep/grid.h"
#include "sweep/input/named_files.h"
#include "sweep/keys.h"
#include "sweep/series.h"
#include "waveform/models/wifi/keys.h"
#include "waveform/registry.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

void ws_interference_describe(const ws_interference_case_t *interference, char *text, size_t size) {
    if (interference->interferers > 0)
        ws_text_append(text, size, "interferers=%zu\n%s=%s\n", interference->interferers,
                       interference->follows_snr ? "sir_db" : "inr_db",
                       ws_format_real(interference->level_db).text);
}

static bool names_other_model_alone(const ws_settings_t *settings) {
    const ws_setting_t *model = ws_section_find(&settings->command_line, "model");
    if (!model && settings->section_count == 0)
        model = ws_section_find(&settings->top, "model");
    return model && strcasecmp(model->value, "wifi") != 0;
}

static bool has_key(const ws_settings_t *settings, const char *key) {
    bool has =
        ws_section_find(&settings->top, key) || ws_section_find(&settings->command_line, key);
    for (size_t i = 0; i < settings->section_count; i++)
        has |= ws_section_find(&settings->sections[i], key) != NULL;
    return has;
}

// A sweep file may hold these keys for `run`. On the command line, the user expects them to have an
// effect.
static void warn_of_ignored_keys(const ws_section_t *command_line) {
    for (size_t i = 0; i < command_line->count; i++) {
        const char *key = command_line->settings[i].key;
        const int of_wifi = ws_param_find(ws_wifi_params, WS_WIFI_KEY_COUNT, key);
        if ((of_wifi >= 0 && ws_wifi_is_fidelity_key((size_t)of_wifi)) ||
            ws_param_find(ws_sweep_keys, WS_SWEEP_KEY_COUNT, key) >= WS_KEY_MIN_FRAME_ERRORS)
            fprintf(stderr, "warning: calibrate ignores %s; it runs --packets of the full PHY\n",
                    key);
    }
}

// Drops the fidelity's keys, so that one sweep file serves both `calibrate` and `run`, although it
// names a calibration file that does not exist yet.
static bool make_full_phy(ws_settings_t *settings, ws_error_t *error) {
    if (names_other_model_alone(settings))
        return ws_fail(error, "calibrate needs model = wifi");
    warn_of_ignored_keys(&settings->command_line);
    for (size_t key = 0; key < WS_WIFI_KEY_COUNT; key++)
        if (ws_wifi_is_fidelity_key(key))
            ws_settings_drop(settings, ws_wifi_params[key].name);
    for (size_t key = WS_FIRST_YIELDING_KEY; key < WS_SWEEP_KEY_COUNT; key++)
        ws_settings_drop(settings, ws_sweep_keys[key].name);
    return (has_key(settings, "model") ||
            ws_settings_parse_argument(settings, "model=wifi", error)) &&
           (has_key(settings, "snr_db") ||
            ws_settings_parse_argument(settings, "snr_db=50", error));
}

static bool gives_sir(const ws_settings_t *settings, const ws_sweep_point_t *entry) {
    ws_series_t series = {.settings = settings, .model = entry->point->model};
    for (size_t i = 0; i < settings->section_count; i++)
        if (strcmp(settings->sections[i].name, entry->series) == 0)
            series.section = &settings->sections[i];
    return ws_series_setting(&series, &ws_wifi_params[WS_WIFI_KEY_SIR_DB]) != NULL;
}

static ws_setup_plan_t *setup_plan_of(ws_calibration_plan_t *plan, const ws_point_t *point) {
    const size_t count = plan->calibration.count;
    for (size_t i = count; i-- > 0;)
        if (ws_have_same_setup_keys(plan->calibration.setups[i].params, point->params))
            return &plan->setup_plans[i];
    ws_calibration_add(&plan->calibration, point->params);
    plan->setup_plans = ws_grow(plan->setup_plans, count, sizeof *plan->setup_plans);
    plan->setup_plans[count] =
        (ws_setup_plan_t){.seed = point->seed,
                          .cases = ws_grow(NULL, 0, sizeof(ws_interference_case_t)),
                          .case_count = 1};
    return &plan->setup_plans[count];
}

static ws_interference_case_t *case_of(ws_setup_plan_t *setup_plan, const ws_params_t *params,
                                       bool follows_snr) {
    const size_t interferers = (size_t)ws_params_integer(params, WS_WIFI_KEY_INTERFERERS);
    const double level_db =
        ws_params_real(params, follows_snr ? WS_WIFI_KEY_SIR_DB : WS_WIFI_KEY_INR_DB);
    for (size_t i = 0; i < setup_plan->case_count; i++) {
        ws_interference_case_t *interference = &setup_plan->cases[i];
        if (interference->interferers == interferers &&
            (interferers == 0 ||
             (interference->follows_snr == follows_snr && interference->level_db == level_db)))
            return interference;
    }
    setup_plan->cases =
        ws_grow(setup_plan->cases, setup_plan->case_count, sizeof(ws_interference_case_t));
    setup_plan->cases[setup_plan->case_count] = (ws_interference_case_t){
        .interferers = interferers, .follows_snr = follows_snr, .level_db = level_db};
    return &setup_plan->cases[setup_plan->case_count++];
}

static bool add_snr(ws_interference_case_t *interference, double snr_db, ws_error_t *error) {
    size_t at = 0;
    while (at < interference->snr_count && interference->snrs_db[at] < snr_db)
        at++;
    if (at < interference->snr_count && interference->snrs_db[at] == snr_db)
        return true;
    if (interference->snr_count == WS_MAX_CASE_SNRS)
        return ws_fail(error,
                       "calibrate takes at most %d values of snr_db; about 8 are enough, and "
                       "log-sgn mixes those between them",
                       WS_MAX_CASE_SNRS);
    memmove(interference->snrs_db + at + 1, interference->snrs_db + at,
            (interference->snr_count++ - at) * sizeof snr_db);
    interference->snrs_db[at] = snr_db;
    return true;
}

static bool add_point(ws_calibration_plan_t *plan, const ws_point_t *point, bool follows_snr,
                      bool has_snrs, ws_error_t *error) {
    if (ws_params_integer(point->params, WS_WIFI_KEY_CHANNEL) == WS_WIFI_CHANNEL_AWGN)
        return ws_fail(error, "calibrate needs a fading channel, such as channel = tgax-d");
    ws_setup_plan_t *setup_plan = setup_plan_of(plan, point);
    ws_interference_case_t *interference = case_of(setup_plan, point->params, follows_snr);
    setup_plan->has_snrs = has_snrs;
    if (point->seed != setup_plan->seed)
        return ws_fail(error, "calibrate takes one seed; raise --packets for a closer fit");
    if (plan->calibration.count > WS_MAX_SETUPS || setup_plan->case_count > WS_MAX_SETUP_CASES)
        return ws_fail(error,
                       "calibrate takes at most %d set-ups, with %d cases of interference each",
                       WS_MAX_SETUPS, WS_MAX_SETUP_CASES - 1);
    return !has_snrs ||
           add_snr(interference, ws_params_real(point->params, WS_WIFI_KEY_SNR_DB), error);
}

bool ws_calibration_plan_read(ws_calibration_plan_t *plan, ws_sweep_words_t words,
                              ws_error_t *error) {
    const char *path = NULL;
    ws_settings_t *settings = ws_settings_of_words(words, &path, error);
    if (!settings)
        return false;
    const bool has_snrs = has_key(settings, "snr_db");
    ws_sweep_t *sweep =
        make_full_phy(settings, error) && ws_named_files_read(settings, path, ws_models, error)
            ? ws_grid_expand(settings, ws_models, error)
            : NULL;
    bool ok = sweep != NULL;
    for (size_t i = 0; ok && i < sweep->point_count; i++)
        if (sweep->points[i].point->model->params == ws_wifi_params)
            ok = add_point(plan, sweep->points[i].point, gives_sir(settings, &sweep->points[i]),
                           has_snrs && !ws_sweep_search_of(sweep, i), error);
    plan->max_workers = sweep ? sweep->max_workers : 0;
    ws_sweep_destroy(sweep);
    ws_settings_destroy(settings);
    return ok && (plan->calibration.count > 0 || ws_fail(error, "calibrate needs model = wifi"));
}

void ws_calibration_plan_clear(ws_calibration_plan_t *plan) {
    for (size_t i = 0; i < plan->calibration.count; i++)
        free(plan->setup_plans[i].cases);
    free(plan->setup_plans);
    ws_calibration_clear(&plan->calibration);
}
