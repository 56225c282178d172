// The three tiers of the transport network, from the top down, and the equipment of a node.
#pragma once

typedef enum { WS_TIER_CENTRAL, WS_TIER_LOCAL, WS_TIER_SITE, WS_TIERS } ws_tier_t;

#define WS_TIER_NAMES "central", "local", "site"

// A node's server, and its link from the node above. The central office has no link.
typedef struct {
    double cores; // 0: it has no server
    double link_gbps, link_ms;
} ws_equipment_t;

#define WS_MOST_CORES 1e9
#define WS_LEAST_LINK_GBPS 1e-6
#define WS_MOST_LINK_GBPS 1e9
#define WS_MOST_LINK_MS 1000
