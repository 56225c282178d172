#include "waveform/models/cell/propagation/large_scale.h"

#include "common/memory.h"
#include "waveform/models/cell/propagation/penetration.h"
#include "waveform/models/cell/propagation/quick_log.h"
#include "waveform/models/cell/propagation/ranking_kernels.h"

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
    const ws_ranking_kernels_t *ranking;
    band_t bands[WS_BANDS];
    size_t kept_signals;
    ws_received_lanes_t *arrivals; // from one band at a time, like the shortlist
    ws_shortlist_t shortlist;

    bool has_key;
    ws_draw_key_t key;
    ws_random_field_t fields[FIELDS];
};

static void make_scratch(ws_large_scale_t *large_scale) {
    size_t sites = 0;
    for (const band_t *band = large_scale->bands; band < large_scale->bands + WS_BANDS; band++)
        if (band->neighbourhoods)
            sites = WS_MAX(sites, ws_neighbourhoods_site_count(band->neighbourhoods));
    large_scale->arrivals =
        ws_alloc(WS_DIVIDE_UP(sites, WS_SITE_LANES), sizeof *large_scale->arrivals);
    const size_t room = sites * WS_MAX_SECTORS + WS_SITE_LANES;
    large_scale->shortlist = (ws_shortlist_t){.powers = ws_alloc(room, sizeof(float)),
                                              .places = ws_alloc(room, sizeof(uint32_t)),
                                              .ranks = ws_alloc(room, sizeof(uint32_t))};
}

ws_large_scale_t *ws_large_scale_new(const ws_cell_settings_t *settings,
                                     const ws_cell_layout_t *layout) {
    ws_large_scale_t *large_scale = ws_alloc(1, sizeof *large_scale);
    large_scale->settings = settings;
    large_scale->layout = layout;
    large_scale->kernels = ws_propagation_kernels();
    large_scale->ranking = ws_ranking_kernels();
    large_scale->kept_signals = 1 + WS_MAX(settings->interferers, (uint32_t)WS_CANDIDATES);
    for (uint32_t i = 0; i < WS_BANDS; i++)
        if (settings->bands[i].rus > 0)
            large_scale->bands[i] =
                (band_t){ws_neighbourhoods_new(layout, i, settings->interferers + 1),
                         {ws_wall_loss_db(settings->bands[i].carrier_ghz, false),
                          ws_wall_loss_db(settings->bands[i].carrier_ghz, true)},
                         ws_alloc(large_scale->kept_signals + 1, sizeof(ws_ru_signal_t))};
    make_scratch(large_scale);
    return large_scale;
}

void ws_large_scale_destroy(ws_large_scale_t *large_scale) {
    if (!large_scale)
        return;
    for (size_t i = 0; i < WS_BANDS; i++) {
        ws_neighbourhoods_destroy(large_scale->bands[i].neighbourhoods);
        free(large_scale->bands[i].signals);
    }
    free(large_scale->arrivals);
    free(large_scale->shortlist.powers);
    free(large_scale->shortlist.places);
    free(large_scale->shortlist.ranks);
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

static double power_of_rings(const ws_large_scale_t *large_scale, ws_propagation_t how,
                             const ws_site_lanes_t *rings) {
    how.area = NULL;
    how.shadowing = how.los_field = NULL;
    how.x_m = how.y_m = 0;
    how.sectors = 1;
    ws_received_lanes_t arrivals;
    large_scale->kernels->propagate(&how, rings, 1, &arrivals);
    double power = 0;
    for (size_t ring = 0; ring < WS_SITE_LANES; ring++)
        power += arrivals.power[0][ring];
    return power;
}

static ws_ru_signal_t signal_at(const ws_large_scale_t *large_scale, const ws_neighbourhood_t *near,
                                size_t nth, uint32_t sector) {
    const ws_received_lanes_t *arrivals = &large_scale->arrivals[nth / WS_SITE_LANES];
    return (ws_ru_signal_t){
        arrivals->power[sector][nth % WS_SITE_LANES],
        (uint16_t)(near->lanes[nth / WS_SITE_LANES].first_ru[nth % WS_SITE_LANES] + sector),
        arrivals->is_los[nth % WS_SITE_LANES]};
}

// Moves the signal of `wanted->ru` out of the arrivals, if it is among them.
static void take_wanted(ws_large_scale_t *large_scale, const ws_neighbourhood_t *near,
                        ws_ru_signal_t *wanted) {
    const uint32_t site = large_scale->layout->rus[wanted->ru].site,
                   sector = wanted->ru - large_scale->layout->sites[site].first_ru;
    for (size_t nth = 0; nth < near->site_count; nth++)
        if (ws_neighbour(near, nth) == site) {
            *wanted = signal_at(large_scale, near, nth, sector);
            large_scale->arrivals[nth / WS_SITE_LANES].power[sector][nth % WS_SITE_LANES] = 0;
            return;
        }
}

// Ranks the arrivals, and writes the `kept` strongest to `signals`.
static ws_band_powers_t strongest(ws_large_scale_t *large_scale, const ws_neighbourhood_t *near,
                                  size_t kept, ws_ru_signal_t *signals) {
    ws_shortlist_t *list = &large_scale->shortlist;
    large_scale->ranking->shortlist(large_scale->arrivals, ws_neighbourhood_groups(near),
                                    near->sectors, kept, list);
    ws_band_powers_t received = {signals, WS_MIN(list->count, kept), list->others_power};
    // The rest all land in one spare place, since a branch would often be guessed wrong.
    for (size_t i = 0; i < list->count; i++) {
        signals[WS_MIN(list->ranks[i], kept)] = signal_at(
            large_scale, near, list->places[i] / WS_MAX_SECTORS, list->places[i] % WS_MAX_SECTORS);
        received.others_power += list->powers[i] * (float)(list->ranks[i] >= kept);
    }
    return received;
}

static ws_band_powers_t receive_in_band(ws_large_scale_t *large_scale, size_t index,
                                        const ws_neighbourhood_t *near,
                                        const ws_ue_traits_t *traits, ws_xy_t position_m,
                                        ws_ru_signal_t *wanted) {
    const band_t *band = &large_scale->bands[index];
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
    large_scale->kernels->propagate(&how, near->lanes, ws_neighbourhood_groups(near),
                                    large_scale->arrivals);
    if (wanted->ru != WS_NO_RU) {
        const size_t serving = large_scale->layout->rus[wanted->ru].band;
        if (serving == index)
            take_wanted(large_scale, near, wanted);
        if (large_scale->settings->bands[serving].overlaps[index].prbs == 0)
            return strongest(large_scale, near, WS_CANDIDATES, band->signals);
    }
    ws_band_powers_t received =
        strongest(large_scale, near, large_scale->kept_signals, band->signals);
    if (near->rings)
        received.others_power += power_of_rings(large_scale, how, near->rings);
    return received;
}

// A band with rings has many tiles, which are rarely cached.
static void prefetch(const ws_neighbourhood_t *near) {
    const char *end = (const char *)(near->rings ? near->rings + 1 : near->lanes);
    for (const char *line = (const char *)near->lanes; line < end; line += WS_CACHE_LINE_BYTES)
        __builtin_prefetch(line);
}

double ws_large_scale_rsrp_db(const ws_large_scale_t *large_scale, ws_ru_signal_t signal) {
    return ws_quick_db(signal.power) +
           large_scale->settings->bands[large_scale->layout->rus[signal.ru].band].offset_db;
}

ws_received_powers_t ws_large_scale_receive(ws_large_scale_t *large_scale,
                                            const ws_ue_traits_t *traits, ws_xy_t position_m,
                                            uint16_t wanted_ru) {
    ws_received_powers_t received = {.wanted = {UNHEARD, wanted_ru, false}};
    const ws_neighbourhood_t *near[WS_BANDS] = {0};
    for (size_t i = 0; i < WS_BANDS; i++)
        if (large_scale->bands[i].neighbourhoods) {
            near[i] = ws_neighbourhood_at(large_scale->bands[i].neighbourhoods, position_m);
            prefetch(near[i]);
        }
    for (size_t i = 0; i < WS_BANDS; i++)
        if (near[i])
            received.bands[i] =
                receive_in_band(large_scale, i, near[i], traits, position_m, &received.wanted);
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
