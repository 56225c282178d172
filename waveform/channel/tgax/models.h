// The indoor channel models A to F of IEEE 802.11-03/940r4 (TGn), which TGac (11-09/0308r12) and
// TGax (11-14/0882r4) reuse.
#pragma once

#include <stddef.h>

enum { WS_TGAX_MODELS = 6, WS_TGAX_MAX_CLUSTERS = 6, WS_TGAX_MAX_TABLE_TAPS = 18 };

// The mean angle and angular spread of a cluster at one end of the link, from the array's
// broadside.
typedef struct {
    double mean_deg, spread_deg;
} ws_tgax_angles_t;

typedef struct {
    ws_tgax_angles_t arrival, departure;
    size_t first_tap, taps; // its range in the model's `delays_ns`
    double powers_db[WS_TGAX_MAX_TABLE_TAPS];
} ws_tgax_cluster_t;

typedef struct {
    double breakpoint_m; // a shorter link has a line of sight
    double k_factor_db;  // of the first tap, with a line of sight
    unsigned delays_ns[WS_TGAX_MAX_TABLE_TAPS];
    size_t cluster_count;
    ws_tgax_cluster_t clusters[WS_TGAX_MAX_CLUSTERS];
} ws_tgax_model_t;

extern const ws_tgax_model_t ws_tgax_models[WS_TGAX_MODELS];

// What TGac adds to a user's angles on the downlink.
typedef struct {
    double los_departure_deg, los_arrival_deg, departure_deg, arrival_deg;
} ws_tgax_offsets_t;

// Returns the angle offsets of a user. Those of user 0 are all zero.
ws_tgax_offsets_t ws_tgax_user_offsets(size_t user);
