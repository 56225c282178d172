#include "waveform/models/cell/vran/topology/ran.h"

#include "common/memory.h"
#include "waveform/models/cell/settings/key_indices.h"
#include "waveform/models/cell/vran/topology/topology_file.h"

#include <stdlib.h>

static ws_topology_t *topology_of(const ws_params_t *params, const ws_cell_settings_t *settings,
                                  const ws_cell_layout_t *layout, ws_error_t *error) {
    ws_attachment_t *file = ws_params_attachment(params, TOPOLOGY);
    if (!file)
        return ws_topology_generate(layout, settings->vran.equipment,
                                    (size_t)ws_params_integer(params, LOCAL_OFFICES));
    const void *contents = ws_attachment_contents(file, &ws_topology_format, error);
    ws_topology_t *topology =
        contents ? ws_topology_of_file(layout, settings->vran.equipment, contents, error) : NULL;
    if (topology)
        return topology;
    ws_error_prefix(error, "the topology file");
    error->key = "topology";
    return NULL;
}

static void add_resources(ws_ran_t *ran, const ws_node_t *node) {
    const ws_cell_settings_t *settings = ran->settings;
    const ws_equipment_t *equipment = &node->equipment;
    const uint8_t stage = (uint8_t)(2 * node->tier);
    double peak_prbs = 0;
    for (size_t i = 0; i < node->ru_count; i++)
        peak_prbs += ws_ran_band_prbs(ran, node->rus[i]);
    if (node->tier != WS_TIER_CENTRAL)
        ran->resources[ran->resource_count++] =
            (ws_resource_t){.node = node,
                            .stage = (uint8_t)(stage - 1),
                            .capacity = equipment->link_gbps * 1e9 * settings->slot_s,
                            .work_per_prb = WS_FRONTHAUL_BITS_PER_PRB,
                            .work_per_byte = 8,
                            .delay_ticks = equipment->link_ms / 1000 * ws_ticks_per_s(settings),
                            .peak_prbs = peak_prbs};
    ran->resources[ran->resource_count++] =
        (ws_resource_t){.node = node,
                        .stage = stage,
                        .capacity = equipment->cores * 1e6 * settings->slot_s,
                        .work_per_prb = settings->vran.vdu_core_us,
                        .work_per_ip_packet = settings->vran.vcu_core_us,
                        .peak_prbs = peak_prbs};
}

ws_ran_t *ws_ran_new(const ws_params_t *params, const ws_cell_settings_t *settings,
                     const ws_cell_layout_t *layout, ws_error_t *error) {
    ws_topology_t *topology = topology_of(params, settings, layout, error);
    if (!topology)
        return NULL;
    ws_ran_t *ran = ws_alloc(1, sizeof *ran);
    *ran = (ws_ran_t){.settings = settings,
                      .layout = layout,
                      .topology = topology,
                      .flow_count = layout->ru_count * WS_SLICES,
                      .resources = ws_alloc(2 * topology->node_count, sizeof *ran->resources),
                      .paths = ws_alloc(layout->ru_count, sizeof *ran->paths)};
    for (size_t i = 0; i < topology->node_count; i++)
        add_resources(ran, &topology->nodes[i]);
    for (size_t ru = 0; ru < layout->ru_count; ru++)
        for (unsigned stage = 0; stage < WS_STAGES; stage++)
            ran->paths[ru][stage] = 2 * topology->paths[ru][ws_tier_of(stage)] - ws_is_link(stage);
    return ran;
}

void ws_ran_destroy(ws_ran_t *ran) {
    if (!ran)
        return;
    ws_topology_destroy(ran->topology);
    free(ran->resources);
    free(ran->paths);
    free(ran);
}

void ws_ran_path(const ws_ran_t *ran, size_t ru, const ws_node_t *path[WS_TIERS]) {
    for (size_t tier = 0; tier < WS_TIERS; tier++)
        path[tier] = &ran->topology->nodes[ran->topology->paths[ru][tier]];
}

bool ws_placement_fits(const ws_vran_settings_t *vran, const ws_node_t *const path[WS_TIERS],
                       size_t slice, ws_placement_t placement, ws_error_t *error) {
    const char *name = (const char *[]){WS_SLICE_NAMES}[slice];
    if (placement.vcu < vran->slices[slice].app || placement.vdu < placement.vcu ||
        placement.vdu >= WS_TIERS)
        return error && ws_fail(error,
                                "packets only go down, from central to local to site, so %s_app, "
                                "%s_vcu and %s_vdu must stand in that order",
                                name, name, name);
    const ws_node_t *vcu = path[placement.vcu], *vdu = path[placement.vdu];
    if (vcu->equipment.cores == 0 || vdu->equipment.cores == 0) {
        const bool is_vcu = vcu->equipment.cores == 0;
        return error && ws_fail(error, "%s_%s needs a server at %s, which has no cores", name,
                                is_vcu ? "vcu" : "vdu", (is_vcu ? vcu : vdu)->name);
    }
    double fronthaul_ms = 0;
    for (size_t tier = placement.vdu + 1U; tier < WS_TIERS; tier++)
        fronthaul_ms += path[tier]->equipment.link_ms;
    return fronthaul_ms <= vran->fronthaul_limit_ms * (1 + 1e-9) ||
           (error && ws_fail(error,
                             "%s_vdu is too far from its RU: the links from %s to %s take %g ms, "
                             "and fronthaul_limit_ms is %g",
                             name, vdu->name, path[WS_TIER_SITE]->name, fronthaul_ms,
                             vran->fronthaul_limit_ms));
}

bool ws_ran_allows(const ws_ran_t *ran, size_t flow, ws_placement_t placement, ws_error_t *error) {
    const ws_node_t *path[WS_TIERS];
    ws_ran_path(ran, flow / WS_SLICES, path);
    return ws_placement_fits(&ran->settings->vran, path, flow % WS_SLICES, placement, error);
}
