// What stays the same in a virtual RAN: its links and servers, and what they can do.
//
// A flow is one slice at one RU, and has the index ru * WS_SLICES + slice. A resource is a link or
// a server. Its work is counted in bits or in core-microseconds.
#pragma once

#include "waveform/models/cell/vran/topology/topology.h"

typedef struct {
    const ws_node_t *node; // the server's, or the link's lower end
    uint8_t stage;
    double capacity;                          // work in a slot
    double work_per_prb;                      // of radio signals
    double work_per_byte, work_per_ip_packet; // of user data
    double delay_ticks;
    double peak_prbs; // of all RUs below it
} ws_resource_t;

typedef struct {
    const ws_cell_settings_t *settings;
    const ws_cell_layout_t *layout;
    ws_topology_t *topology;
    size_t flow_count;
    ws_resource_t *resources; // each comes after all that lead to it
    size_t resource_count;
    uint32_t (*paths)[WS_STAGES]; // for each RU, its resources
} ws_ran_t;

// The settings and the layout must outlive it. Returns NULL if a topology file does not fit.
ws_ran_t *ws_ran_new(const ws_params_t *params, const ws_cell_settings_t *settings,
                     const ws_cell_layout_t *layout, ws_error_t *error);
void ws_ran_destroy(ws_ran_t *ran);

void ws_ran_path(const ws_ran_t *ran, size_t ru, const ws_node_t *path[WS_TIERS]);

// Whether the functions stand in the right order, on servers that exist, with the vDU near enough
// to its RU. `error` may be NULL.
bool ws_placement_fits(const ws_vran_settings_t *vran, const ws_node_t *const path[WS_TIERS],
                       size_t slice, ws_placement_t placement, ws_error_t *error);
bool ws_ran_allows(const ws_ran_t *ran, size_t flow, ws_placement_t placement, ws_error_t *error);

static inline const ws_slice_t *ws_ran_slice(const ws_ran_t *ran, size_t flow) {
    return &ran->settings->vran.slices[flow % WS_SLICES];
}

static inline uint32_t ws_ran_band_prbs(const ws_ran_t *ran, size_t ru) {
    return ran->settings->bands[ran->layout->rus[ru].band].prbs;
}

static inline double ws_packet_work(const ws_resource_t *resource, double bytes,
                                    double ip_packets) {
    return resource->work_per_byte * bytes + resource->work_per_ip_packet * ip_packets;
}

// Of a full buffer, whose IP packets are all of the largest size.
static inline double ws_stream_work(const ws_resource_t *resource, double bytes) {
    return ws_packet_work(resource, bytes, bytes / WS_IP_PACKET_BYTES);
}
