#include "waveform/models/cell/traffic/demand.h"

#include "common/memory.h"
#include "waveform/models/cell/keys/params.h"

static const size_t FIRST_KEYS[WS_SURGES] = {RUSH_SHARE, CROWD_SHARE};

static bool resolve_surge(ws_params_t *params, size_t first_key, double run_s, ws_shape_t *shape,
                          ws_error_t *error) {
    const size_t start = first_key + SURGE_START_S, end = first_key + SURGE_END_S;
    const size_t service = first_key + SURGE_TRAFFIC;
    const double third_s = round(run_s * 1e6 / 3) / 1e6, traffic = ws_cell_value(params, TRAFFIC);
    if (!ws_params_is_set(params, first_key + SURGE_SHARE))
        return true;
    ws_cell_fall_back(params, start, third_s);
    ws_cell_fall_back(params, end, round((ws_cell_value(params, start) + third_s) * 1e6) / 1e6);
    ws_cell_fall_back(params, service, traffic);
    if (ws_cell_value(params, end) <= ws_cell_value(params, start))
        return ws_fail_key(error, ws_cell_params[end].name, "%s must be after %s = %s",
                           ws_cell_params[end].name, ws_cell_params[start].name,
                           ws_params_text(params, start));
    if (ws_cell_value(params, start) >= run_s)
        shape->caution = first_key == RUSH_SHARE ? "the rush hour starts after the last slot"
                                                 : "the crowd starts after the last slot";
    return traffic == WS_TRAFFIC_MIXED || ws_cell_value(params, service) == traffic ||
           ws_fail_key(error, ws_cell_params[service].name,
                       "%s can differ from traffic only with traffic = mixed; traffic_shares may "
                       "still give all other UEs one service",
                       ws_cell_params[service].name);
}

// Where the area wraps around, every place is in it.
static bool resolve_crowd_position(ws_params_t *params, ws_error_t *error) {
    ws_cell_fall_back(params, CROWD_RADIUS_M, ws_cell_value(params, ISD_M) / 2);
    ws_area_t area = {.wraps = true};
    ws_xy_t middle_m = {0, 0};
    const double plan = ws_cell_value(params, LAYOUT);
    if (plan == WS_LAYOUT_FILE) {
        area = ws_sites_area(ws_cell_sites_file(params), ws_cell_value(params, ISD_M), &middle_m);
    } else if (plan == WS_LAYOUT_OFFICE) {
        ws_cell_layout_t *layout = ws_cell_layout_new(params);
        area = layout->area;
        ws_cell_layout_destroy(layout);
    }
    const double middles_m[] = {middle_m.x, middle_m.y};
    const double halves_m[] = {area.sides_m[0].x / 2, area.sides_m[1].y / 2};
    for (size_t axis = 0; axis < WS_COUNT_OF(middles_m); axis++) {
        const size_t key = CROWD_X_M + axis;
        ws_cell_fall_back(params, key, middles_m[axis]);
        if (!area.wraps && fabs(ws_cell_value(params, key) - middles_m[axis]) > halves_m[axis])
            return ws_fail_key(error, ws_cell_params[key].name,
                               "%s is outside the area, which reaches from %.10g to %.10g",
                               ws_cell_params[key].name, middles_m[axis] - halves_m[axis],
                               middles_m[axis] + halves_m[axis]);
    }
    return true;
}

bool ws_demand_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    if (!ws_params_is_set(params, RUSH_SHARE) && !ws_params_is_set(params, CROWD_SHARE))
        return true;
    const ws_cell_settings_t settings = ws_cell_settings(params);
    for (size_t i = 0; i < WS_SURGES; i++)
        if (!resolve_surge(params, FIRST_KEYS[i], settings.slots * settings.slot_s, shape, error))
            return false;
    if (ws_cell_value(params, RUSH_SHARE) + ws_cell_value(params, CROWD_SHARE) > 1 + 1e-9)
        return ws_fail_key(error, "crowd_share", "rush_share and crowd_share add up to over 1");
    return !ws_params_is_set(params, CROWD_SHARE) || resolve_crowd_position(params, error);
}

void ws_demand_read(ws_cell_settings_t *settings, const ws_params_t *params) {
    for (size_t service = 0; service < WS_SERVICES; service++)
        settings->has_service[service] = settings->service_shares[service] > 0;
    uint32_t others = settings->ues;
    for (size_t i = WS_SURGES; i-- > 0;) {
        const size_t key = FIRST_KEYS[i];
        const uint32_t ues =
            (uint32_t)fmin(round(ws_cell_value(params, key + SURGE_SHARE) * settings->ues), others);
        others -= ues;
        const uint8_t service = (uint8_t)ws_cell_value(params, key + SURGE_TRAFFIC);
        settings->surges[i] = (ws_surge_t){others, ues, ws_cell_value(params, key + SURGE_START_S),
                                           ws_cell_value(params, key + SURGE_END_S), service};
        if (ues > 0 && service != WS_TRAFFIC_MIXED)
            settings->has_service[service] = true;
    }
    settings->ramp_s = ws_cell_value(params, RAMP_S);
    settings->crowd_radius_m = ws_cell_value(params, CROWD_RADIUS_M);
    settings->crowd_m =
        (ws_xy_t){ws_cell_value(params, CROWD_X_M), ws_cell_value(params, CROWD_Y_M)};
}

ws_activity_t ws_activity(const ws_cell_settings_t *settings, uint32_t id) {
    const ws_surge_t *surge = ws_surge_of(settings, id);
    if (!surge)
        return (ws_activity_t){0, UINT32_MAX};
    const double lag_s = settings->ramp_s * (id - surge->first_ue + 0.5) / surge->ues;
    return (ws_activity_t){ws_slots_of(settings, surge->start_s + lag_s),
                           ws_slots_of(settings, surge->end_s + lag_s)};
}

uint32_t ws_active_slots(const ws_cell_settings_t *settings, uint32_t id, uint32_t first_slot,
                         uint32_t end_slot) {
    const ws_activity_t activity = ws_activity(settings, id);
    first_slot = WS_MAX(first_slot, activity.first_slot);
    end_slot = WS_MIN(end_slot, activity.end_slot);
    return end_slot > first_slot ? end_slot - first_slot : 0;
}
