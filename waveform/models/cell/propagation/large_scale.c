#include "waveform/models/cell/propagation/large_scale.h"

#include "common/memory.h"

#include <stdlib.h>

enum { SHADOWING, SIGHT, FIELDS };

static const double GOLDEN_ANGLE_PI = 0.7639320225002102;
static const float UNHEARD = 1e-18F; // the power of an RU beyond the neighbourhood

typedef struct {
    ws_neighbourhoods_t *neighbourhoods; // NULL in a band without RUs
    double wall_loss_db[2];
    ws_signal_t *signals;
} band_t;

struct ws_survey {
    const ws_cell_settings_t *settings;
    const ws_cell_layout_t *layout;
    const ws_propagation_kernels_t *kernels;
    band_t bands[WS_BANDS];
    size_t kept_signals;

    bool has_key;
    ws_draw_key_t key;
    ws_random_field_t fields[FIELDS];
};

ws_survey_t *ws_survey_new(const ws_cell_settings_t *settings, const ws_cell_layout_t *layout) {
    ws_survey_t *survey = ws_alloc(1, sizeof *survey);
    survey->settings = settings;
    survey->layout = layout;
    survey->kernels = ws_propagation_kernels();
    survey->kept_signals = 1 + WS_MAX(settings->interferers, (uint32_t)WS_CANDIDATES);
    for (uint32_t i = 0; i < WS_BANDS; i++)
        if (settings->bands[i].rus > 0)
            survey->bands[i] = (band_t){ws_neighbourhoods_new(layout, i, settings->interferers + 1),
                                        {ws_wall_loss_db(settings->bands[i].carrier_ghz, false),
                                         ws_wall_loss_db(settings->bands[i].carrier_ghz, true)},
                                        ws_alloc(survey->kept_signals, sizeof(ws_signal_t))};
    return survey;
}

void ws_survey_destroy(ws_survey_t *survey) {
    if (!survey)
        return;
    for (size_t i = 0; i < WS_BANDS; i++) {
        ws_neighbourhoods_destroy(survey->bands[i].neighbourhoods);
        free(survey->bands[i].signals);
    }
    free(survey);
}

// The wave numbers follow the spectrum of the correlation, one from each 32nd of it. Shadowing has
// exp(-x / d), as in clause 7.4.4. The LOS state has exp(-(x / d)^2): a rough field would make it
// flicker from metre to metre.
static void draw_field(ws_random_field_t *field, ws_draw_key_t key, uint32_t which) {
    const ws_draws_t start = ws_draw(key, WS_DRAW_WAVE, which, WS_FIELD_WAVES);
    field->salts[0] = start.v[0];
    field->salts[1] = start.v[1];
    for (uint32_t wave = 0; wave < WS_FIELD_WAVES; wave++) {
        const double above =
            (wave + ws_uniform(ws_draw(key, WS_DRAW_WAVE, which, wave).v[0])) / WS_FIELD_WAVES;
        const double radians =
            which == SHADOWING ? sqrt(1 / (above * above) - 1) : 2 * sqrt(-ws_log(above));
        const double number = radians / (2 * WS_PI) * 0x1p32 / WS_FIELD_STEPS_PER_DISTANCE;
        const double angle_pi = 2 * ws_uniform(start.v[2]) + GOLDEN_ANGLE_PI * wave;
        field->numbers[wave][0] = (uint32_t)(int64_t)(number * ws_cos_pi(angle_pi)) | 1;
        field->numbers[wave][1] = (uint32_t)(int64_t)(number * ws_sin_pi(angle_pi)) | 1;
    }
}

void ws_survey_set_key(ws_survey_t *survey, ws_draw_key_t key) {
    if (survey->has_key && memcmp(&key, &survey->key, sizeof key) == 0)
        return;
    survey->has_key = true;
    survey->key = key;
    for (uint32_t i = 0; i < FIELDS; i++)
        draw_field(&survey->fields[i], key, i);
}

// As in the calibration, the least distance holds for the outdoor part of the path.
static bool is_too_near(ws_survey_t *survey, const ws_profile_t *profile) {
    ws_neighbourhoods_t *macro = survey->bands[WS_BAND_MACRO].neighbourhoods;
    if (!macro || survey->settings->min_distance_m == 0)
        return false;
    const ws_neighbourhood_t *near = ws_neighbourhood_at(macro, profile->start_m);
    for (size_t i = 0; i < near->site_count; i++)
        if (ws_area_distance_m(&survey->layout->area, profile->start_m,
                               survey->layout->sites[ws_neighbour(near, i)].place_m) <
            survey->settings->min_distance_m + profile->indoor_m)
            return true;
    return false;
}

uint8_t ws_survey_find_attempt(ws_survey_t *survey, uint32_t id) {
    for (uint8_t attempt = 0;; attempt++) {
        const ws_profile_t profile =
            ws_profile(survey->settings, survey->layout, survey->key, id, attempt);
        if (attempt == UINT8_MAX || !is_too_near(survey, &profile))
            return attempt;
    }
}

static void rank(ws_signal_t *signals, size_t capacity, ws_band_view_t *view, ws_signal_t signal) {
    if (view->count == capacity)
        view->others_power += signals[--view->count].power;
    size_t at = view->count++;
    for (; at > 0 && signals[at - 1].power < signal.power; at--)
        signals[at] = signals[at - 1];
    signals[at] = signal;
}

static double power_of_rings(const ws_survey_t *survey, ws_propagation_t how,
                             const ws_site_lanes_t *rings) {
    how.area = NULL;
    how.shadowing = how.sight = NULL;
    how.x_m = how.y_m = 0;
    how.sectors = 1;
    ws_arrival_lanes_t arrivals;
    survey->kernels->propagate(&how, rings, &arrivals);
    double power = 0;
    for (size_t ring = 0; ring < WS_SITE_LANES; ring++)
        power += arrivals.power[0][ring];
    return power;
}

static ws_band_view_t look_in_band(ws_survey_t *survey, size_t index, const ws_profile_t *profile,
                                   ws_xy_t place_m, ws_signal_t *wanted) {
    const band_t *band = &survey->bands[index];
    const ws_neighbourhood_t *near = ws_neighbourhood_at(band->neighbourhoods, place_m);
    const ws_propagation_t how = {.scenario = survey->settings->bands[index].scenario,
                                  .carrier_ghz = (float)survey->settings->bands[index].carrier_ghz,
                                  .elements = (float)survey->settings->elements,
                                  .sectors = near->sectors,
                                  .area = &survey->layout->area,
                                  .shadowing = &survey->fields[SHADOWING],
                                  .sight = &survey->fields[SIGHT],
                                  .x_m = (float)place_m.x,
                                  .y_m = (float)place_m.y,
                                  .height_m = (float)profile->height_m,
                                  .is_indoors = profile->is_indoors,
                                  .indoor_m = (float)profile->indoor_m,
                                  .extra_loss_db =
                                      (float)ws_penetration_loss_db(profile, band->wall_loss_db),
                                  .salt = profile->salt};
    ws_band_view_t view = {band->signals, 0,
                           near->has_rings ? power_of_rings(survey, how, &near->rings) : 0};
    ws_arrival_lanes_t arrivals;
    for (size_t i = 0; i < near->site_count; i++) {
        const size_t lane = i % WS_SITE_LANES;
        if (lane == 0)
            survey->kernels->propagate(&how, &near->lanes[i / WS_SITE_LANES], &arrivals);
        const ws_site_t *site = &survey->layout->sites[ws_neighbour(near, i)];
        for (uint32_t sector = 0; sector < site->sectors; sector++) {
            const ws_signal_t signal = {arrivals.power[sector][lane],
                                        (uint16_t)(site->first_ru + sector), arrivals.is_los[lane]};
            if (signal.ru == wanted->ru)
                *wanted = signal;
            else if (view.count < survey->kept_signals ||
                     signal.power > band->signals[view.count - 1].power)
                rank(band->signals, survey->kept_signals, &view, signal);
            else
                view.others_power += signal.power;
        }
    }
    return view;
}

double ws_survey_level_db(const ws_survey_t *survey, ws_signal_t signal) {
    return ws_to_db(signal.power) +
           survey->settings->bands[survey->layout->rus[signal.ru].band].offset_db;
}

ws_view_t ws_survey_look(ws_survey_t *survey, const ws_profile_t *profile, ws_xy_t place_m,
                         uint16_t wanted_ru) {
    ws_view_t view = {.wanted = {UNHEARD, wanted_ru, false}};
    for (size_t i = 0; i < WS_BANDS; i++)
        if (survey->bands[i].neighbourhoods)
            view.bands[i] = look_in_band(survey, i, profile, place_m, &view.wanted);
    if (wanted_ru != WS_NO_RU)
        return view;
    ws_band_view_t *best = NULL;
    for (ws_band_view_t *band = view.bands; band < view.bands + WS_BANDS; band++)
        if (band->count > 0 && (!best || ws_survey_level_db(survey, band->signals[0]) >
                                             ws_survey_level_db(survey, best->signals[0])))
            best = band;
    if (best) {
        view.wanted = *best->signals++;
        best->count--;
    }
    return view;
}

double ws_band_interference(const ws_band_t *band, const ws_view_t *view) {
    double interference = 0;
    for (size_t other = 0; other < WS_BANDS; other++) {
        const ws_band_view_t *heard = &view->bands[other];
        double power = heard->others_power;
        for (size_t i = 0; i < heard->count; i++)
            power += heard->signals[i].power;
        interference += band->overlaps[other].share * power;
    }
    return interference;
}

const ws_neighbourhood_t *ws_survey_neighbourhood(ws_survey_t *survey, size_t band,
                                                  ws_xy_t place_m) {
    return ws_neighbourhood_at(survey->bands[band].neighbourhoods, place_m);
}

const ws_random_field_t *ws_survey_shadowing(const ws_survey_t *survey) {
    return &survey->fields[SHADOWING];
}

const ws_random_field_t *ws_survey_sight(const ws_survey_t *survey) {
    return &survey->fields[SIGHT];
}
