// A power delay profile: the paths of a channel, and the taps that those at equal delays make.
#pragma once

#include "waveform/channel/fading.h"

// Each tap may have a line-of-sight (LOS) path and a scattered one.
enum { WS_MAX_FADING_PATHS = 2 * WS_MAX_FADING_TAPS };

typedef struct {
    double delay_ns, power_db;
    bool is_los;
} ws_fading_path_t;

typedef struct {
    size_t count;
    ws_fading_path_t paths[WS_MAX_FADING_PATHS];
} ws_delay_profile_t;

// An order of a profile's paths. The first `taps` of them have the taps' delays, in rising order.
// Each of the others has one of those delays again.
typedef struct {
    size_t taps;
    size_t path[WS_MAX_FADING_PATHS]; // the path's index in the profile
    size_t tap[WS_MAX_FADING_PATHS];  // the tap that it adds to
} ws_path_order_t;

// Returns whether the model is one of CDL-A to CDL-E.
static inline bool ws_fading_is_cdl(ws_fading_model_t model) {
    return model >= WS_FADING_CDL_A && model <= WS_FADING_CDL_E;
}

// Gives the paths of the configuration's model, in the order of its table.
bool ws_delay_profile_of(const ws_fading_config_t *config, ws_delay_profile_t *profile,
                         ws_error_t *error);

// Returns the order of the paths, which stays the same if all delays are scaled.
ws_path_order_t ws_path_order_of(const ws_delay_profile_t *profile);
