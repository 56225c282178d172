#include "waveform/models/cell/keys/resolve_surges.h"

#include "common/memory.h"
#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/keys/params.h"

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

// With wrap-around any position is valid; without, the crowd's middle must be within the area.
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

bool ws_surges_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    if (!ws_params_is_set(params, RUSH_SHARE) && !ws_params_is_set(params, CROWD_SHARE))
        return true;
    const ws_cell_settings_t settings = ws_cell_settings(params);
    for (size_t i = 0; i < WS_SURGES; i++)
        if (!resolve_surge(params, ws_surge_first_key(i), settings.slots * settings.slot_s, shape,
                           error))
            return false;
    if (ws_cell_value(params, RUSH_SHARE) + ws_cell_value(params, CROWD_SHARE) > 1 + 1e-9)
        return ws_fail_key(error, "crowd_share", "rush_share and crowd_share add up to over 1");
    return !ws_params_is_set(params, CROWD_SHARE) || resolve_crowd_position(params, error);
}
