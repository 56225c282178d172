#include "waveform/models/cell/propagation/large_scale.h"

#include "common/memory.h"
#include "waveform/models/cell/propagation/penetration.h"

#include <stdlib.h>

enum { SHADOWING, LOS_STATE, FIELDS };

static const double GOLDEN_ANGLE_PI = 0.7639320225002102;
static const float UNHEARD = 1e-18F; // the power of an RU beyond the neighbourhood

typedef struct {
    ws_neighbourhoods_t *neighbourhoods; // NULL in a band without RUs
    double wall_loss_db[2];
    ws_ru_signal_t *signals;
} band_t;

struct ws_large_scale {
    const ws_cell_settings_t *settings;
    const ws_cell_layout_t *layout;
    const ws_propagation_kernels_t *kernels;
    band_t bands[WS_BANDS];
    size_t kept_signals;

    bool has_key;
    ws_draw_key_t key;
    ws_random_field_t fields[FIELDS];
};

ws_large_scale_t *ws_large_scale_new(const ws_cell_settings_t *settings,
                                     const ws_cell_layout_t *layout) {
    ws_large_scale_t *large_scale = ws_alloc(1, sizeof *large_scale);
    large_scale->settings = settings;
    large_scale->layout = layout;
    large_scale->kernels = ws_propagation_kernels();
    large_scale->kept_signals = 1 + WS_MAX(settings->interferers, (uint32_t)WS_CANDIDATES);
    for (uint32_t i = 0; i < WS_BANDS; i++)
        if (settings->bands[i].rus > 0)
            large_scale->bands[i] =
                (band_t){ws_neighbourhoods_new(layout, i, settings->interferers + 1),
                         {ws_wall_loss_db(settings->bands[i].carrier_ghz, false),
                          ws_wall_loss_db(settings->bands[i].carrier_ghz, true)},
                         ws_alloc(large_scale->kept_signals, sizeof(ws_ru_signal_t))};
    return large_scale;
}

void ws_large_scale_destroy(ws_large_scale_t *large_scale) {
    if (!large_scale)
        return;
    for (size_t i = 0; i < WS_BANDS; i++) {
        ws_neighbourhoods_destroy(large_scale->bands[i].neighbourhoods);
        free(large_scale->bands[i].signals);
    }
    free(large_scale);
}

// The wave numbers sample the spectrum of the wanted correlation, one from each 32nd of its power.
// Shadowing has the correlation exp(-x / d), as in TR 38.901 clause 7.4.4. The LOS state has
// exp(-(x / d)^2), since a rougher field would make it flicker from metre to metre.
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

void ws_large_scale_set_key(ws_large_scale_t *large_scale, ws_draw_key_t key) {
    if (large_scale->has_key && memcmp(&key, &large_scale->key, sizeof key) == 0)
        return;
    large_scale->has_key = true;
    large_scale->key = key;
    for (uint32_t i = 0; i < FIELDS; i++)
        draw_field(&large_scale->fields[i], key, i);
}

// As in the calibration of TR 38.901, min_distance_m applies to the outdoor part of the path.
static bool is_too_near(ws_large_scale_t *large_scale, const ws_ue_traits_t *traits) {
    ws_neighbourhoods_t *macro = large_scale->bands[WS_BAND_MACRO].neighbourhoods;
    if (!macro || large_scale->settings->min_distance_m == 0)
        return false;
    const ws_neighbourhood_t *near = ws_neighbourhood_at(macro, traits->start_m);
    for (size_t i = 0; i < near->site_count; i++)
        if (ws_area_distance_m(&large_scale->layout->area, traits->start_m,
                               large_scale->layout->sites[ws_neighbour(near, i)].position_m) <
            large_scale->settings->min_distance_m + traits->indoor_m)
            return true;
    return false;
}

uint8_t ws_large_scale_find_attempt(ws_large_scale_t *large_scale, uint32_t id) {
    for (uint8_t attempt = 0;; attempt++) {
        const ws_ue_traits_t traits =
            ws_ue_traits(large_scale->settings, large_scale->layout, large_scale->key, id, attempt);
        if (attempt == UINT8_MAX || !is_too_near(large_scale, &traits))
            return attempt;
    }
}

static void rank(ws_ru_signal_t *signals, size_t capacity, ws_band_powers_t *received,
                 ws_ru_signal_t signal) {
    if (received->count == capacity)
        received->others_power += signals[--received->count].power;
    size_t at = received->count++;
    for (; at > 0 && signals[at - 1].power < signal.power; at--)
        signals[at] = signals[at - 1];
    signals[at] = signal;
}

static double power_of_rings(const ws_large_scale_t *large_scale, ws_propagation_t how,
                             const ws_site_lanes_t *rings) {
    how.area = NULL;
    how.shadowing = how.los_field = NULL;
    how.x_m = how.y_m = 0;
    how.sectors = 1;
    ws_received_lanes_t arrivals;
    large_scale->kernels->propagate(&how, rings, &arrivals);
    double power = 0;
    for (size_t ring = 0; ring < WS_SITE_LANES; ring++)
        power += arrivals.power[0][ring];
    return power;
}

static ws_band_powers_t receive_in_band(ws_large_scale_t *large_scale, size_t index,
                                        const ws_ue_traits_t *traits, ws_xy_t position_m,
                                        ws_ru_signal_t *wanted) {
    const band_t *band = &large_scale->bands[index];
    const ws_neighbourhood_t *near = ws_neighbourhood_at(band->neighbourhoods, position_m);
    const ws_propagation_t how = {
        .scenario = large_scale->settings->bands[index].scenario,
        .carrier_ghz = (float)large_scale->settings->bands[index].carrier_ghz,
        .elements = (float)large_scale->settings->elements,
        .sectors = near->sectors,
        .area = &large_scale->layout->area,
        .shadowing = &large_scale->fields[SHADOWING],
        .los_field = &large_scale->fields[LOS_STATE],
        .x_m = (float)position_m.x,
        .y_m = (float)position_m.y,
        .height_m = (float)traits->height_m,
        .is_indoors = traits->is_indoors,
        .indoor_m = (float)traits->indoor_m,
        .extra_loss_db = (float)ws_penetration_loss_db(traits, band->wall_loss_db),
        .salt = traits->salt};
    ws_band_powers_t received = {
        band->signals, 0, near->has_rings ? power_of_rings(large_scale, how, &near->rings) : 0};
    ws_received_lanes_t arrivals;
    for (size_t i = 0; i < near->site_count; i++) {
        const size_t lane = i % WS_SITE_LANES;
        if (lane == 0)
            large_scale->kernels->propagate(&how, &near->lanes[i / WS_SITE_LANES], &arrivals);
        const ws_site_t *site = &large_scale->layout->sites[ws_neighbour(near, i)];
        for (uint32_t sector = 0; sector < site->sectors; sector++) {
            const ws_ru_signal_t signal = {arrivals.power[sector][lane],
                                           (uint16_t)(site->first_ru + sector),
                                           arrivals.is_los[lane]};
            if (signal.ru == wanted->ru)
                *wanted = signal;
            else if (received.count < large_scale->kept_signals ||
                     signal.power > band->signals[received.count - 1].power)
                rank(band->signals, large_scale->kept_signals, &received, signal);
            else
                received.others_power += signal.power;
        }
    }
    return received;
}

double ws_large_scale_rsrp_db(const ws_large_scale_t *large_scale, ws_ru_signal_t signal) {
    return ws_to_db(signal.power) +
           large_scale->settings->bands[large_scale->layout->rus[signal.ru].band].offset_db;
}

ws_received_powers_t ws_large_scale_receive(ws_large_scale_t *large_scale,
                                            const ws_ue_traits_t *traits, ws_xy_t position_m,
                                            uint16_t wanted_ru) {
    ws_received_powers_t received = {.wanted = {UNHEARD, wanted_ru, false}};
    for (size_t i = 0; i < WS_BANDS; i++)
        if (large_scale->bands[i].neighbourhoods)
            received.bands[i] =
                receive_in_band(large_scale, i, traits, position_m, &received.wanted);
    if (wanted_ru != WS_NO_RU)
        return received;
    ws_band_powers_t *best = NULL;
    for (ws_band_powers_t *band = received.bands; band < received.bands + WS_BANDS; band++)
        if (band->count > 0 && (!best || ws_large_scale_rsrp_db(large_scale, band->signals[0]) >
                                             ws_large_scale_rsrp_db(large_scale, best->signals[0])))
            best = band;
    if (best) {
        received.wanted = *best->signals++;
        best->count--;
    }
    return received;
}

double ws_band_interference(const ws_band_t *band, const ws_received_powers_t *received) {
    double interference = 0;
    for (size_t other = 0; other < WS_BANDS; other++) {
        const ws_band_powers_t *heard = &received->bands[other];
        double power = heard->others_power;
        for (size_t i = 0; i < heard->count; i++)
            power += heard->signals[i].power;
        interference += band->overlaps[other].share * power;
    }
    return interference;
}

const ws_neighbourhood_t *ws_large_scale_neighbourhood(ws_large_scale_t *large_scale, size_t band,
                                                       ws_xy_t position_m) {
    return ws_neighbourhood_at(large_scale->bands[band].neighbourhoods, position_m);
}

const ws_random_field_t *ws_large_scale_shadowing_field(const ws_large_scale_t *large_scale) {
    return &large_scale->fields[SHADOWING];
}

const ws_random_field_t *ws_large_scale_los_field(const ws_large_scale_t *large_scale) {
    return &large_scale->fields[LOS_STATE];
}
