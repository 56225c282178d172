#include "waveform/models/cell/deployment/ue_traits.h"

enum { KIND, BUILDING, LOSS };
enum { FEWEST_FLOORS = 4, FLOOR_COUNTS = 5, FLOOR_M = 3 };

static uint8_t service_of(const ws_cell_settings_t *settings, double draw) {
    uint8_t chosen = 0;
    for (uint8_t service = 0; service < WS_SERVICES && draw > 0; service++) {
        chosen = settings->service_shares[service] > 0 ? service : chosen;
        draw -= settings->service_shares[service];
    }
    return chosen;
}

// TR 38.901 Tables 7.2-1 and 7.2-3, and clause 7.4.3.1.
static void go_indoors(ws_ue_traits_t *traits, ws_scenario_t scenario, ws_draws_t draws) {
    const double depth_m = scenario == WS_RMA ? 10 : 25;
    traits->indoor_m = depth_m * fmin(ws_uniform(draws.v[0]), ws_uniform(draws.v[1]));
    const double floors = FEWEST_FLOORS + floor(FLOOR_COUNTS * ws_uniform(draws.v[2]));
    if (scenario != WS_RMA)
        traits->height_m += FLOOR_M * floor(floors * ws_uniform(draws.v[3]));
}

static ws_xy_t start_of(const ws_cell_settings_t *settings, const ws_cell_layout_t *layout,
                        bool is_in_crowd, ws_draws_t draws) {
    const ws_xy_t shares = {ws_uniform(draws.v[0]), ws_uniform(draws.v[1])};
    if (!is_in_crowd)
        return ws_area_position(&layout->area, shares);
    const double radius_m = settings->crowd_radius_m * sqrt(shares.x);
    const ws_xy_t middle_m = ws_crowd_middle_m(settings, layout);
    return ws_area_confine(&layout->area,
                           (ws_xy_t){middle_m.x + radius_m * ws_cos_pi(2 * shares.y),
                                     middle_m.y + radius_m * ws_sin_pi(2 * shares.y)});
}

ws_ue_traits_t ws_ue_traits(const ws_cell_settings_t *settings, const ws_cell_layout_t *layout,
                            ws_draw_key_t key, uint32_t id, uint32_t attempt) {
    const ws_draws_t kind = ws_draw(key, WS_DRAW_UE, id, KIND);
    const ws_draws_t loss = ws_draw(key, WS_DRAW_UE, id, LOSS);
    const ws_draws_t start = ws_draw(key, WS_DRAW_POSITION, id, attempt);
    const double pace = ws_uniform(kind.v[0]), heading_pi = 2 * ws_uniform(loss.v[2]);
    const ws_surge_t *surge = ws_surge_of(settings, id);
    const bool is_in_crowd = surge == &settings->surges[WS_CROWD];
    const uint8_t motion = is_in_crowd                         ? WS_STATIC
                           : pace < settings->driving_share    ? WS_DRIVING
                           : 1 - pace < settings->static_share ? WS_STATIC
                                                               : WS_WALKING;
    const double speed = settings->speed_m_per_s[motion];
    ws_ue_traits_t traits = {
        .motion = motion,
        .service = surge && surge->service != WS_TRAFFIC_MIXED
                       ? surge->service
                       : service_of(settings, ws_uniform(kind.v[1])),
        .is_indoors = motion != WS_DRIVING && ws_uniform(kind.v[2]) < settings->indoor_share,
        .has_high_loss_wall = ws_uniform(kind.v[3]) < settings->high_loss_share,
        .height_m = settings->scenario == WS_INH ? 1 : 1.5,
        .loss_deviate = ws_gaussian(loss.v[0], loss.v[1]),
        .start_m = start_of(settings, layout, is_in_crowd, start),
        .velocity_m_per_s = {speed * ws_cos_pi(heading_pi), speed * ws_sin_pi(heading_pi)},
        .salt = loss.v[3]};
    if (traits.is_indoors)
        go_indoors(&traits, settings->scenario, ws_draw(key, WS_DRAW_UE, id, BUILDING));
    return traits;
}

ws_xy_t ws_ue_position_m(const ws_ue_traits_t *traits, const ws_area_t *area, double time_s) {
    return ws_area_confine(area,
                           (ws_xy_t){traits->start_m.x + traits->velocity_m_per_s.x * time_s,
                                     traits->start_m.y + traits->velocity_m_per_s.y * time_s});
}
