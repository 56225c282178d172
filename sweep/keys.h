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
    WS_SWEEP_KEY_COUNT
};

extern const ws_param_t ws_sweep_keys[WS_SWEEP_KEY_COUNT];

// Returns the stop rule that the values of these keys give, with defaults for those that are not
// set.
ws_stop_rule_t ws_stop_rule_of(const ws_params_t *keys);
