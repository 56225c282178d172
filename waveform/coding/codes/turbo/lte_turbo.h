// The codec of `code = lte-turbo`, apart from the rules for its keys.
#pragma once

#include "waveform/coding/codes/turbo/turbo.h"
#include "waveform/fec/puncturing.h"
#include "waveform/fec/turbo/lte_transport.h"

extern const ws_channel_code_t ws_lte_turbo_channel_code;

// How much of the tail a punctured codeword sends.
typedef enum { WS_TAIL_WHOLE, WS_TAIL_PUNCTURED, WS_TAIL_NONE, WS_TAIL_CHOICES } ws_turbo_tail_t;

// What the keys say of a frame.
typedef struct {
    size_t info_bits, coded_bits, symbol_bits;
    bool is_transport_block;
    ws_crc_t crc; // of the frame
    ws_lte_segments_t segments;
    size_t transmission_count, redundancy_versions[WS_MAX_TRANSMISSIONS];
    ws_puncturing_t puncturing; // its period is 0 if the circular buffer is used
    ws_turbo_tail_t tail;       // with puncturing
} ws_lte_frame_t;

// Returns the bits that a block sends under a pattern for the three streams.
size_t ws_lte_punctured_bits(const ws_puncturing_t *puncturing, size_t block_bits,
                             ws_turbo_tail_t tail);

// Returns whether redundancy version 0 sends the codeword in the encoder's order. It does where
// rate matching would only reorder bits that the modulation treats alike.
bool ws_lte_keeps_order(const ws_lte_frame_t *frame);

// Creates the codec of a frame, with the decoder that the keys give.
ws_codec_t *ws_lte_codec_new(const ws_lte_frame_t *frame, const ws_params_t *params);
