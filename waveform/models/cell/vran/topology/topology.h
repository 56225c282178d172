// The transport network: a tree of one central office, its local offices and their antenna sites.
// It is the same in every replica.
#pragma once

#include "waveform/models/cell/deployment/layout.h"
#include "waveform/models/cell/settings/tiers.h"

typedef struct {
    ws_tier_t tier;
    ws_equipment_t equipment;
    const uint16_t *rus; // all at or below it, in rising order; an office may have none
    size_t ru_count;
    char name[64]; // for messages: "the central office", "local office north", "site 7"
} ws_node_t;

typedef struct {
    ws_node_t *nodes; // the central office, the local ones, and then the layout's sites in order
    size_t node_count;
    uint32_t (*paths)[WS_TIERS]; // for each RU, its node in each tier
    uint16_t *listed_rus;        // what the nodes' `rus` point into
} ws_topology_t;

// Creates a topology in which each local office serves a compact group of neighbouring sites. The
// groups are equally large. There must be no more offices than sites.
ws_topology_t *ws_topology_generate(const ws_cell_layout_t *layout,
                                    const ws_equipment_t equipment[WS_TIERS], size_t local_offices);

// Creates the topology of a file. `contents` are those that ws_topology_format has read, and
// `equipment` gives the values that they leave out. Returns NULL if they do not fit the layout.
ws_topology_t *ws_topology_of_file(const ws_cell_layout_t *layout,
                                   const ws_equipment_t equipment[WS_TIERS], const void *contents,
                                   ws_error_t *error);

// Frees a topology, which may be NULL.
void ws_topology_destroy(ws_topology_t *topology);
