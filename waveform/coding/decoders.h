// The choices of the key `decoder`. Each code has some of them.
#pragma once

typedef enum {
    WS_DECODER_MIN_SUM,
    WS_DECODER_SUM_PRODUCT,
    WS_DECODER_NORMALISED_MIN_SUM,
    WS_DECODER_OFFSET_MIN_SUM,
    WS_DECODER_MAX_LOG_MAP,
    WS_DECODER_LOG_MAP,
    WS_DECODER_VITERBI,
    WS_DECODER_ALGEBRAIC,
    WS_DECODER_OSD,
    WS_DECODERS,
} ws_decoder_t;

// Stands for a decoder in a set of them.
#define WS_DECODER_BIT(decoder) (1U << (decoder))
