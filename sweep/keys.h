// The keys that every sweep has, whatever its model.
#pragma once

#include "sweep/stop_rule.h"

enum {
    WS_KEY_MODEL,
    WS_KEY_SEED,
    WS_KEY_MAX_WORKERS,
    WS_KEY_MIN_FRAME_ERRORS,
    WS_KEY_MIN_BIT_ERRORS,
    WS_KEY_MIN_FRAMES,
    WS_KEY_PRECISION,
    WS_KEY_MAX_FRAMES,
    WS_KEY_FRAMES,
    WS_KEY_STOP_BELOW_FER,
    WS_KEY_STOP_BELOW_BER,
    // A user's model may be older than the keys from here on. If it has a key of such a name, the
    // setting is the model's.
    WS_KEY_PRECISION_OF,
    WS_KEY_MAX_REPLICAS,
    WS_KEY_TARGET,
    WS_KEY_TARGET_OF,
    WS_KEY_TOLERANCE_DB,
    WS_KEY_PAIRED,
    WS_SWEEP_KEY_COUNT,
    WS_FIRST_YIELDING_KEY = WS_KEY_PRECISION_OF
};

extern const ws_param_t ws_sweep_keys[WS_SWEEP_KEY_COUNT];

// Returns the stop rule that the values of these keys give, with defaults for those that are not
// set. It leaves out the figures that are to be precise, and `max_replicas`.
ws_stop_rule_t ws_stop_rule_of(const ws_params_t *keys, const ws_model_t *model);

// Returns whether these keys leave it to the model's `stop_figure` to end a point.
bool ws_stops_on_model_figure(const ws_params_t *keys, const ws_model_t *model);

// Returns the default of `max_frames` for a model.
uint64_t ws_default_max_frames(const ws_model_t *model);
