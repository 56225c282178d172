// `decoder = osd`: ordered-statistics decoding in place of any short code's own decoder. It learns
// the code from its encoder, so a CRC and the rate matching become part of the code.
#pragma once

#include "waveform/coding/code.h"

// Returns whether the settings ask for it.
bool ws_osd_is_chosen(const ws_params_t *params);

// If they do, unsets the keys that tune a code's own decoder.
void ws_osd_drop_unused_keys(ws_params_t *params);

// Takes settings of one code block that the code has checked with its own decoder, and turns them
// into those of this one. It refuses what it cannot decode.
bool ws_osd_check(const ws_channel_code_t *code, ws_params_t *params, ws_code_traits_t *traits,
                  ws_error_t *error);

// Creates a codec that sends what the first transmission of `inner` does, which it takes over.
ws_codec_t *ws_osd_codec_new(ws_codec_t *inner, unsigned order);
