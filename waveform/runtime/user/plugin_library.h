// A plug-in in this process. It may have been built for an older or a newer interface; this file
// hides the difference, by the rules of waveform/plugin_entry.h.
#pragma once

#include "waveform/plugin_entry.h"

typedef struct {
    // In this program's layout. Call its `resolve`, `run_block` and `exchange` only through the
    // functions below.
    ws_model_t model;
    ws_plugin_sizes_t sizes;
} ws_plugin_library_t;

// Loads a plug-in from the bytes of its file, for the rest of the process. Call it only once. From
// then on, a crash or SIGUSR1 prints the stack and ends the process.
bool ws_plugin_load(ws_plugin_library_t *plugin, const char *name, ws_reader_t bytes,
                    ws_error_t *error);

// Calls the model's `resolve`. Fails also if that sets a field that this program's shape lacks.
bool ws_plugin_resolve(const ws_plugin_library_t *plugin, ws_params_t *params, ws_shape_t *shape,
                       ws_error_t *error);

// Calls the model's `run_block`.
bool ws_plugin_run_block(const ws_plugin_library_t *plugin, void *prepared, const ws_block_t *block,
                         ws_error_t *error);

// Calls the model's `exchange`.
bool ws_plugin_exchange(const ws_plugin_library_t *plugin, void *prepared,
                        const ws_exchange_t *exchange, ws_error_t *error);
