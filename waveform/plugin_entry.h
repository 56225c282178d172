// How wavesweep finds a plug-in's model, and how the interface between the two grows. The interface
// is all that plugin.h brings in. Users keep their built plug-ins, and so do databases, so every
// change follows these rules:
//
// - A released function, constant, field or header path keeps its name, its type and its meaning.
//   New functions may be added, and new constants at the end of their enum.
// - The structs whose size ws_plugin_t records may gain fields, at their end only. Zero in a new
//   field must mean the behaviour from before it existed. Such a struct must not end in padding,
//   where a later field would not change its size.
// - All other structs keep their layout, because they lie inside another, or functions take them by
//   value or in arrays. That includes ws_param_t, ws_field_t, ws_layout_t, ws_plan_t and
//   ws_watcher_t. To say more about each parameter or field, add an array to ws_model_t that has an
//   item for each.
//
// So a plug-in that is older than the program always loads, and the fields that it lacks are zero.
// A newer one loads unless it sets a field or calls a function that the program does not know, and
// it reads zero in the fields of a block or an exchange that the program does not know.
//
// tests/waveform/runtime/user/interface_test.c and tests/end_to_end/plugin_versions_test.c hold the
// program to these rules.
#pragma once

#include "waveform/model.h"

// A change that follows the rules above needs no new version. Version 1 recorded no sizes.
enum { WS_INTERFACE_VERSION = 2 };

// The sizes of the structs that may grow, as the plug-in was compiled.
typedef struct {
    uint32_t plugin_bytes; // of ws_plugin_t, so that this list can grow too
    uint32_t model_bytes, plot_bytes, shape_bytes, block_bytes, exchange_bytes;
} ws_plugin_sizes_t;

// What a plug-in exports under the name `ws_plugin`.
typedef struct {
    uint32_t interface_version; // first in every version
    const ws_model_t *model;
    ws_plugin_sizes_t sizes; // since version 2
} ws_plugin_t;

// Names the plug-in's model. Write it once, outside any function.
#define WS_PLUGIN(model)                                                                           \
    __attribute__((visibility("default"))) const ws_plugin_t ws_plugin = {                         \
        WS_INTERFACE_VERSION,                                                                      \
        &(model),                                                                                  \
        {sizeof(ws_plugin_t), sizeof(ws_model_t), sizeof(ws_plot_t), sizeof(ws_shape_t),           \
         sizeof(ws_block_t), sizeof(ws_exchange_t)}}
