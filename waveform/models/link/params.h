// The parameters of the model `link`, for the files that resolve them.
#pragma once

#include "waveform/dsp/modem.h"
#include "waveform/model.h"

enum {
    MODULATION,
    CODE,
    INFO_BITS,
    CODED_BITS,
    GENERATORS,
    RATE,
    PUNCTURE,
    MATRIX,
    UNSENT_COLUMNS,
    MCS,
    MCS_TABLE,
    PRBS,
    TRANSPORT_BLOCK,
    BASE_GRAPH,
    TRANSMISSIONS,
    REDUNDANCY_VERSIONS,
    DECODER,
    ITERATIONS,
    INTERLEAVER,
    CHANNEL,
    K_FACTOR_DB,
    EBN0_DB,
    ESN0_DB,
    BLOCK_FRAMES,
    PARAM_COUNT
};

enum { CODE_NONE, CODE_CONV, CODE_WIFI_LDPC, CODE_NR_LDPC, CODE_ALIST };
enum { OFF, ON };
enum { INTERLEAVER_NONE, INTERLEAVER_RANDOM, INTERLEAVER_NR };
enum { CHANNEL_AWGN, CHANNEL_RAYLEIGH, CHANNEL_RICIAN };
enum { DEFAULT_INFO_BITS = 1000, MAX_FRAME_BITS = 1000000 };

extern const ws_param_t ws_link_params[PARAM_COUNT];

static inline size_t size_of(const ws_params_t *params, size_t index) {
    return (size_t)ws_params_integer(params, index);
}

static inline size_t symbol_bits(const ws_params_t *params) {
    return ws_bits_per_symbol((ws_modulation_t)ws_params_integer(params, MODULATION));
}

// Sets a number or a choice, unless the user has.
static inline void set_default(ws_params_t *params, size_t index, size_t value) {
    if (!ws_params_is_set(params, index))
        ws_params_set_integer(params, index, (int64_t)value);
}

// Sets a size that follows from the rest, and refuses another. `why` names what it follows from.
bool ws_link_derive(ws_params_t *params, size_t index, size_t value, const char *why,
                    ws_error_t *error);
