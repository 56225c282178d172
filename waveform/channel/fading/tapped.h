// Draws the tones of a tapped delay line (TR 38.901 clause 7.7.2).
#pragma once

#include "waveform/channel/fading/profile.h"
#include "waveform/channel/fading/tones.h"

typedef struct ws_tapped ws_tapped_t;

// Prepares the draws of a configuration that passed its checks. Release the result with free().
ws_tapped_t *ws_tapped_new(const ws_fading_config_t *config, const ws_delay_profile_t *profile,
                           const ws_path_order_t *order);

// Draws the groups that hold the paths in that order, with WS_MAX_TONES tones each.
void ws_tapped_draw(const ws_tapped_t *tapped, ws_stream_t *stream, ws_tone_group_t *groups);
