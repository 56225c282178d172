// Draws the tones of a clustered delay line (TR 38.901 clause 7.7.1): one for each ray.
#pragma once

#include "waveform/channel/fading/profile.h"
#include "waveform/channel/fading/tones.h"

typedef struct ws_clustered ws_clustered_t;

// Prepares the draws of a configuration that passed its checks. Release the result with free().
ws_clustered_t *ws_clustered_new(const ws_fading_config_t *config, const ws_path_order_t *order);

// Draws the groups that hold the clusters in that order, with WS_CDL_RAYS tones each.
void ws_clustered_draw(const ws_clustered_t *clustered, ws_stream_t *stream,
                       ws_tone_group_t *groups);
