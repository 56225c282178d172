// The power delay profiles of the tapped delay line (TDL) channels of 3GPP TR 38.901 clause 7.7.2.
// TDL-A, TDL-B and TDL-C have no line of sight (LOS); TDL-D and TDL-E have one.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef enum { WS_TDL_A, WS_TDL_B, WS_TDL_C, WS_TDL_D, WS_TDL_E, WS_TDL_MODELS } ws_tdl_model_t;

enum { WS_TDL_MAX_TAPS = 24 };

typedef struct {
    double normalised_delay; // multiply it by the wanted rms delay spread (clause 7.7.3)
    double power_db;         // as in the standard, where the powers do not add up to 1
} ws_tdl_tap_t;

// The taps are in the standard's order, which is not that of their delays. Each has Rayleigh fading
// with the classical (Jakes) Doppler spectrum, except for a LOS path.
typedef struct {
    // If set, taps[0] is the LOS path, at 0.7 of the largest Doppler shift, and taps[1] is the
    // Rayleigh part at the same delay. The ratio of their powers is the K-factor.
    bool has_los;
    size_t tap_count;
    ws_tdl_tap_t taps[WS_TDL_MAX_TAPS];
} ws_tdl_profile_t;

// Returns the profile of a model from WS_TDL_A to WS_TDL_E. It is constant data.
const ws_tdl_profile_t *ws_tdl_profile(ws_tdl_model_t model);
