// The settings of the virtual RAN and its slices, and the stages that their packets and radio
// signals pass. Radio signals are the IQ samples that a vDU computes and sends to its RU.
#pragma once

#include "waveform/models/cell/settings/tiers.h"

#include <stdbool.h>
#include <stdint.h>

enum { WS_EMBB, WS_URLLC, WS_MMTC, WS_SLICES };

#define WS_SLICE_NAMES "embb", "urllc", "mmtc"
#define WS_FOR_SLICES(macro) macro("embb"), macro("urllc"), macro("mmtc")

// In the order of the choices of the key `controller`.
typedef enum {
    WS_NO_CONTROLLER,
    WS_CONTROLLER_STATIC,
    WS_CONTROLLER_ADAPTIVE,
    WS_CONTROLLER_AGENT
} ws_controller_kind_t;

// The tiers in which a slice's vCU and vDU for one RU run.
typedef struct {
    uint8_t vcu, vdu;
} ws_placement_t;

typedef struct {
    bool has_traffic;
    double target_ms, target_mbps, reliability;
    ws_tier_t app;
    double share; // of the PRBs; this and the placement are the starting values
    ws_placement_t placement;
} ws_slice_t;

typedef struct {
    ws_controller_kind_t controller;
    uint32_t control_slots, placement_slots, move_gap_slots;
    bool lends;
    ws_slice_t slices[WS_SLICES];
    ws_equipment_t equipment[WS_TIERS]; // where a topology file does not say otherwise
    double buffer_ms, fronthaul_limit_ms, vcu_core_us, vdu_core_us;
} ws_vran_settings_t;

// The stages: the servers and links on the way from the central office to an RU, in that order.
enum { WS_CENTRAL_SERVER, WS_LOCAL_LINK, WS_LOCAL_SERVER, WS_SITE_LINK, WS_SITE_SERVER, WS_STAGES };

typedef uint8_t ws_stages_t; // a set of stages, with a bit for each

enum {
    WS_IP_PACKET_BYTES = 1500,
    // O-RAN's split 7-2x with one layer. In each of 14 symbols, a PRB is 12 pairs of 9-bit samples
    // and one byte for their exponent.
    WS_FRONTHAUL_BITS_PER_PRB = 14 * (12 * 2 * 9 + 8),
};

// Returns whether a stage is a link rather than a server.
static inline bool ws_is_link(unsigned stage) {
    return stage % 2;
}

// Returns the tier of a server, or of a link's lower end.
static inline ws_tier_t ws_tier_of(unsigned stage) {
    return (ws_tier_t)((stage + 1) / 2);
}

// Returns the set that has just the server of a tier.
static inline ws_stages_t ws_server_of(unsigned tier) {
    return (ws_stages_t)(1 << 2 * tier);
}

// Returns the set of the links between a tier and the RU.
static inline ws_stages_t ws_links_below(unsigned tier) {
    return (1 << WS_LOCAL_LINK | 1 << WS_SITE_LINK) & -ws_server_of(tier);
}

// Returns the stages that user data passes, from the application through the vCU to the vDU.
static inline ws_stages_t ws_packet_stages(ws_tier_t app, ws_placement_t placement) {
    return ws_server_of(placement.vcu) | (ws_links_below(app) & ~ws_links_below(placement.vdu));
}

// Returns the stages that radio signals pass, from the vDU to the RU.
static inline ws_stages_t ws_signal_stages(ws_placement_t placement) {
    return ws_server_of(placement.vdu) | ws_links_below(placement.vdu);
}

// Returns the number of IP packets that `bytes` need.
static inline uint32_t ws_ip_packets(uint32_t bytes) {
    return (bytes + WS_IP_PACKET_BYTES - 1) / WS_IP_PACKET_BYTES;
}
