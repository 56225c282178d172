// The fixed part of a virtual RAN: its links and servers, and their capacities.
//
// A flow is one slice at one RU, and has the index ru * WS_SLICES + slice. A resource is a link or
// a server. A link's work is counted in bits, and a server's in core-microseconds.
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

// Creates the resources and paths of a point. The settings and the layout must outlive them.
// Returns NULL if a topology file does not fit the layout.
ws_ran_t *ws_ran_new(const ws_params_t *params, const ws_cell_settings_t *settings,
                     const ws_cell_layout_t *layout, ws_error_t *error);

// Frees the RAN, which may be NULL.
void ws_ran_destroy(ws_ran_t *ran);

// Fills `path` with an RU's node in each tier.
void ws_ran_path(const ws_ran_t *ran, size_t ru, const ws_node_t *path[WS_TIERS]);

// Returns whether a slice may have this placement on a path: application, vCU and vDU are in order
// from the top, their servers exist, and the fronthaul is short enough. `error` may be NULL.
bool ws_placement_fits(const ws_vran_settings_t *vran, const ws_node_t *const path[WS_TIERS],
                       size_t slice, ws_placement_t placement, ws_error_t *error);

// Returns whether a flow may have this placement, by the rules of ws_placement_fits.
bool ws_ran_allows(const ws_ran_t *ran, size_t flow, ws_placement_t placement, ws_error_t *error);

// Returns the settings of a flow's slice.
static inline const ws_slice_t *ws_ran_slice(const ws_ran_t *ran, size_t flow) {
    return &ran->settings->vran.slices[flow % WS_SLICES];
}

// Returns the number of PRBs in an RU's band.
static inline uint32_t ws_ran_band_prbs(const ws_ran_t *ran, size_t ru) {
    return ran->settings->bands[ran->layout->rus[ru].band].prbs;
}

// Returns the work that user data causes at a resource.
static inline double ws_packet_work(const ws_resource_t *resource, double bytes,
                                    double ip_packets) {
    return resource->work_per_byte * bytes + resource->work_per_ip_packet * ip_packets;
}

// Returns the work that full-buffer data causes at a resource. Its IP packets all have the largest
// size.
static inline double ws_stream_work(const ws_resource_t *resource, double bytes) {
    return ws_packet_work(resource, bytes, bytes / WS_IP_PACKET_BYTES);
}
