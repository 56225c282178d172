// The segmentation of framing.h for code blocks that hold unequal parts of the frame, as LTE's do.
// Block i starts with leading_zeros[i] zeros, and the parts fill the rest exactly. The blocks' CRC
// must start at 0, so that the zeros do not change it.
#pragma once

#include "waveform/fec/framing.h"

// Does as ws_framing_split does.
void ws_unequal_framing_split(const ws_framing_t *framing, const size_t *leading_zeros,
                              uint32_t *frame, uint32_t *blocks);

// Does as ws_framing_join does.
uint32_t ws_unequal_framing_join(const ws_framing_t *framing, const size_t *leading_zeros,
                                 const uint32_t *blocks, uint32_t *frame);
