// The coding of the 5G NR shared channel with its rate matching and redundancy versions, as
// `code = nr-ldpc` and for other models. nr_ldpc_keys.c has the rules for its keys.
#pragma once

#include "waveform/coding/codes/ldpc/ldpc.h"
#include "waveform/nr/transport.h"

// What a transport block is given to send in.
typedef struct {
    size_t coded_bits, symbol_bits; // of each transmission
    bool is_interleaved;
    size_t transmission_count;
    size_t redundancy_versions[WS_MAX_TRANSMISSIONS];
} ws_nr_allocation_t;

extern const ws_channel_code_t ws_nr_ldpc_channel_code;

// Creates the codec of a transport block on this allocation. Returns NULL on failure.
ws_codec_t *ws_nr_codec_new(const ws_nr_code_t *code, const ws_nr_allocation_t *allocation,
                            ws_ldpc_options_t options, ws_error_t *error);
