// The precoders that need no knowledge of the channel. An object serves one thread.
#pragma once

#include "waveform/ofdm/slot.h"

#include <stdbool.h>

typedef struct ws_open_loop ws_open_loop_t;

// Creates a source of Type I precoders that are drawn for each bundle, from a panel that
// ws_codebook_has. Without `is_random`, layer i always goes to port i.
ws_open_loop_t *ws_open_loop_new(size_t ports, size_t panel_rows, bool is_random,
                                 const ws_bundles_t *bundles);

// Frees the source, which may be NULL.
void ws_open_loop_destroy(ws_open_loop_t *source);

// Returns the precoding of a slot, which lasts until the next call.
ws_precoding_t ws_open_loop_next(ws_open_loop_t *source, size_t layers, ws_stream_t *stream);
