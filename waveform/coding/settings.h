// From the keys of keys.h to a codec, whichever code they choose.
#pragma once

#include "waveform/coding/code.h"

// Returns the code that the key `code` chooses.
const ws_channel_code_t *ws_coding_code(const ws_params_t *params);

// Refuses bad settings and sets the keys that follow from the others, for a model's `resolve`.
bool ws_coding_resolve(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error);

// Returns the symbols that one transmission of a frame takes, for resolved settings.
size_t ws_coding_frame_symbols(const ws_params_t *params);

// Creates the codec of resolved settings. Returns NULL on failure.
ws_codec_t *ws_coding_codec(const ws_params_t *params, ws_error_t *error);
