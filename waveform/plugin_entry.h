// How wavesweep finds a plug-in's model, and knows which interface it was built for.
#pragma once

#include "waveform/model.h"

// Raise it with any change to a type, a constant or a function that plugin.h brings in, and keep
// reading the older ones. tests/waveform/runtime/user/interface_test.c holds their layout.
enum { WS_INTERFACE_VERSION = 1 };

typedef struct {
    uint32_t interface_version; // first in every version
    const ws_model_t *model;
} ws_plugin_t;

#define WS_PLUGIN(model)                                                                           \
    __attribute__((visibility("default")))                                                         \
    const ws_plugin_t ws_plugin = {WS_INTERFACE_VERSION, &(model)}
