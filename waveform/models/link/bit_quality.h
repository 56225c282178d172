// How reliable the soft bits of a link are, for a code that is designed for its channel.
#pragma once

#include "common/params.h"

// Gives resolved settings the note of ws_bit_quality_t, where the SNR and the bits of a symbol do
// not tell it: for APSK, a user's constellation, an amplifier, phase noise or a binary channel.
void ws_link_note_bit_quality(ws_params_t *params);
