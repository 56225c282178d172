// The keys of model `link`: those of waveform/coding/keys.h, followed by its own.
#pragma once

#include "waveform/coding/keys.h"
#include "waveform/model.h"

typedef enum {
    WS_LINK_CHANNEL,
    WS_LINK_K_FACTOR_DB,
    WS_LINK_EBN0_DB,
    WS_LINK_ESN0_DB,
    WS_LINK_BLOCK_FRAMES,
    WS_LINK_OWN_KEYS,
} ws_link_key_t;

enum { WS_LINK_AWGN, WS_LINK_RAYLEIGH, WS_LINK_RICIAN }; // the choices of `channel`

// Returns the position of one of the model's own keys in its description.
static inline size_t ws_link_key(ws_link_key_t key) {
    return ws_coding_key_count() + key;
}

// Puts the description of the keys together, and gives it to the model. Call it once, before any
// thread starts.
void ws_link_describe_keys(ws_model_t *model);
