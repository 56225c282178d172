#include "waveform/models/cell/keys/resolve_vran.h"

#include "common/memory.h"
#include "waveform/models/cell/keys/params.h"
#include "waveform/models/cell/traffic/sources.h"
#include "waveform/models/cell/vran/topology/ran.h"

#include <string.h>

enum { SITES_PER_OFFICE = 20, MAX_PACKETS_UNDER_WAY = 10000000 };

static const double SHARE_WEIGHTS[WS_SLICES] = {6, 3, 1};

#define WITHOUT_SHARE(slice) slice " has traffic but no share, so it gets only what is lent"
static const char *const SHARE_CAUTIONS[WS_SLICES] = {WS_FOR_SLICES(WITHOUT_SHARE)};

static bool resolve_shares(ws_params_t *params, ws_vran_settings_t *vran, ws_shape_t *shape,
                           ws_error_t *error) {
    ws_slice_t *slices = vran->slices;
    double left = 1, weights = 0;
    const char *last_given = NULL;
    for (size_t i = 0; i < WS_SLICES; i++) {
        const size_t key = ws_slice_key(i, SLICE_SHARE);
        left -= slices[i].share;
        if (ws_params_is_set(params, key))
            last_given = ws_cell_params[key].name;
        else if (slices[i].has_traffic)
            weights += SHARE_WEIGHTS[i];
    }
    if (left < -1e-9)
        return ws_fail_key(error, last_given,
                           "embb_share, urllc_share and mmtc_share add up to %g, which is over 1",
                           1 - left);
    for (size_t i = 0; i < WS_SLICES; i++) {
        const size_t key = ws_slice_key(i, SLICE_SHARE);
        const double share = slices[i].has_traffic ? left * SHARE_WEIGHTS[i] / fmax(weights, 1) : 0;
        ws_cell_fall_back(params, key, floor(share * 1e6 + 1e-3) / 1e6);
        slices[i].share = ws_cell_value(params, key);
        if (slices[i].has_traffic && slices[i].share == 0 &&
            vran->controller == WS_CONTROLLER_STATIC)
            shape->caution = SHARE_CAUTIONS[i];
    }
    return true;
}

static bool check_placements(const ws_cell_settings_t *settings,
                             const ws_node_t *const path[WS_TIERS], ws_error_t *error) {
    for (size_t i = 0; i < WS_SLICES; i++) {
        const ws_slice_t *slice = &settings->vran.slices[i];
        if (slice->has_traffic &&
            !ws_placement_fits(&settings->vran, path, i, slice->placement, error)) {
            error->key = ws_cell_params[ws_slice_key(i, SLICE_VDU)].name;
            return false;
        }
    }
    return true;
}

// Bounds the memory of the exchange, which holds every packet of a window and those in the links
// and servers. A packet waits in up to three queues: at its vCU and at two links.
static bool check_packet_count(const ws_cell_settings_t *settings, double longest_path_ms,
                               ws_error_t *error) {
    const ws_vran_settings_t *vran = &settings->vran;
    const double slots = fmin(settings->window_slots + vran->move_gap_slots +
                                  (3 * vran->buffer_ms + longest_path_ms) / 1000 / settings->slot_s,
                              settings->slots);
    const double packets = ws_traffic_most_packets_per_s(settings) * slots * settings->slot_s;
    return packets <= MAX_PACKETS_UNDER_WAY ||
           ws_fail_key(error, "controller",
                       "%.3g packets could be under way at once, but %d are the most; lower "
                       "window_slots, buffer_ms, the links' delays or the traffic",
                       packets, MAX_PACKETS_UNDER_WAY);
}

static double links_ms(const ws_node_t *const path[WS_TIERS]) {
    return path[WS_TIER_LOCAL]->equipment.link_ms + path[WS_TIER_SITE]->equipment.link_ms;
}

static bool check_paths(const ws_params_t *params, const ws_cell_settings_t *settings,
                        ws_error_t *error) {
    ws_cell_layout_t *layout = ws_cell_layout_new(params);
    ws_ran_t *ran = ws_ran_new(params, settings, layout, error);
    bool ok = ran != NULL;
    double longest_ms = 0;
    for (uint32_t ru = 0; ok && ru < settings->rus; ru++) {
        const ws_node_t *path[WS_TIERS];
        ws_ran_path(ran, ru, path);
        ok = check_placements(settings, path, error);
        longest_ms = fmax(longest_ms, links_ms(path));
    }
    ws_ran_destroy(ran);
    ws_cell_layout_destroy(layout);
    return ok && check_packet_count(settings, longest_ms, error);
}

static ws_hash_t hash_of_values(const ws_params_t *params) {
    ws_buffer_t values = {0};
    for (size_t key = 0; key < PARAM_COUNT; key++) {
        const ws_attachment_t *file = ws_params_attachment(params, key);
        const char *text = ws_params_text(params, key);
        ws_buffer_append(&values, text, strlen(text) + 1);
        if (file)
            ws_buffer_append(&values, ws_attachment_hash(file), sizeof(ws_hash_t));
    }
    const ws_hash_t hash = ws_hash(NULL, values.bytes, values.length);
    ws_buffer_clear(&values);
    return hash;
}

// A new point is resolved to the same values dozens of times, and need build its network only once.
static bool check_file(const ws_params_t *params, const ws_cell_settings_t *settings,
                       ws_error_t *error) {
    static _Thread_local ws_hash_t last_passed;
    if (ws_params_is_set(params, LOCAL_OFFICES))
        return ws_fail_key(error, "local_offices", "local_offices applies only without a topology");
    const ws_hash_t values = hash_of_values(params);
    if (!ws_hash_equal(&values, &last_passed) && !check_paths(params, settings, error))
        return false;
    last_passed = values;
    return true;
}

// All paths of a generated topology are alike, so it need not be built.
static bool check_generated(ws_params_t *params, const ws_cell_settings_t *settings,
                            ws_error_t *error) {
    const size_t sites = ws_cell_mast_count(params, settings);
    ws_cell_fall_back(params, LOCAL_OFFICES, ceil((double)sites / SITES_PER_OFFICE));
    if (ws_cell_value(params, LOCAL_OFFICES) > (double)sites)
        return ws_fail_key(error, "local_offices",
                           "local_offices may be at most the number of sites, %zu", sites);
    const ws_equipment_t *equipment = settings->vran.equipment;
    const ws_node_t *const path[WS_TIERS] = {
        &(ws_node_t){.equipment = equipment[WS_TIER_CENTRAL], .name = "the central office"},
        &(ws_node_t){.equipment = equipment[WS_TIER_LOCAL], .name = "a local office"},
        &(ws_node_t){.equipment = equipment[WS_TIER_SITE], .name = "a site"}};
    return check_placements(settings, path, error) &&
           check_packet_count(settings, links_ms(path), error);
}

bool ws_vran_resolve(ws_params_t *params, ws_cell_settings_t *settings, ws_shape_t *shape,
                     ws_error_t *error) {
    ws_vran_settings_t *vran = &settings->vran;
    if (vran->controller == WS_NO_CONTROLLER)
        return true;
    for (size_t i = 0; i < WS_SLICES; i++) {
        ws_cell_fall_back(params, ws_slice_key(i, SLICE_VCU), vran->slices[i].app);
        vran->slices[i].placement = ws_slice_placement(params, i);
    }
    if (!resolve_shares(params, vran, shape, error))
        return false;
    if (vran->placement_slots < vran->control_slots)
        return ws_fail_key(error, "placement_period_s",
                           "placement_period_s may not be shorter than control_period_ms = %s",
                           ws_params_text(params, CONTROL_PERIOD_MS));
    if (vran->controller == WS_CONTROLLER_ADAPTIVE && vran->placement_slots >= settings->slots &&
        !shape->caution)
        shape->caution = "the run is not longer than placement_period_s, so no function can move";
    if (vran->controller >= WS_CONTROLLER_ADAPTIVE && vran->control_slots < settings->window_slots)
        shape->caution = "the controller acts only between windows, which are longer than "
                         "control_period_ms; lower window_slots";
    if (vran->controller == WS_CONTROLLER_AGENT && vran->control_slots >= settings->slots)
        shape->caution =
            "the run is not longer than control_period_ms, so the controller never acts";
    return ws_params_is_set(params, TOPOLOGY) ? check_file(params, settings, error)
                                              : check_generated(params, settings, error);
}
