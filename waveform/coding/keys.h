// The keys that choose a modulation and a code. A model that offers every code starts its own
// description with them, so that the codes find them at the same positions in any model.
#pragma once

#include "common/params.h"

// The keys that several codes can share. Those that a code brings along follow them.
enum {
    WS_CODING_MODULATION,
    WS_CODING_RING_RATIOS,
    WS_CODING_CONSTELLATION,
    WS_CODING_CODE,
    WS_CODING_INFO_BITS,
    WS_CODING_CODED_BITS,
    WS_CODING_GENERATORS,
    WS_CODING_RATE,
    WS_CODING_PUNCTURE,
    WS_CODING_MATRIX,
    WS_CODING_UNSENT_COLUMNS,
    WS_CODING_MCS,
    WS_CODING_MCS_TABLE,
    WS_CODING_PRBS,
    WS_CODING_TRANSPORT_BLOCK,
    WS_CODING_BASE_GRAPH,
    WS_CODING_CODE_BLOCKS,
    WS_CODING_TRANSMISSIONS,
    WS_CODING_REDUNDANCY_VERSIONS,
    WS_CODING_DECODER,
    WS_CODING_ITERATIONS,
    WS_CODING_INTERLEAVER,
    WS_CODING_CRC,
    WS_CODING_OSD_ORDER,
    WS_CODING_SHARED_KEYS,
    WS_MAX_CODING_KEYS = 96,
};

// Stands for one of the shared keys in a set of them. There can be 32.
#define WS_KEY_BIT(key) (1U << (key))

// Segmentation, HARQ and interleaving, which every code gets without doing anything.
#define WS_CHAIN_KEYS                                                                              \
    (WS_KEY_BIT(WS_CODING_CODE_BLOCKS) | WS_KEY_BIT(WS_CODING_TRANSMISSIONS) |                     \
     WS_KEY_BIT(WS_CODING_INTERLEAVER))

enum { WS_INTERLEAVER_NONE, WS_INTERLEAVER_RANDOM, WS_INTERLEAVER_NR, WS_INTERLEAVER_DVBS2 };
enum { WS_DEFAULT_INFO_BITS = 1000 };

// Returns the description of all the keys, which is put together from the list of codes when the
// program starts. A constructor without a priority may call it.
const ws_param_t *ws_coding_keys(void);

// Returns how many keys that description has.
size_t ws_coding_key_count(void);

// Returns the codes that an earlier release did not apply this key to, with a bit for each.
uint32_t ws_coding_late_choices(size_t key);

// Returns the choices of this key that were added after the release which ws_coding_late_choices
// speaks of, with a bit for each.
uint32_t ws_coding_late_values(size_t key);

// Returns the position of a key that a code has brought along.
size_t ws_coding_own_key(const char *name);

// Returns the value of a key that is a count or a choice, or 0 while it is unset.
static inline size_t ws_coding_size(const ws_params_t *params, size_t key) {
    return (size_t)ws_params_integer(params, key);
}

// Returns whether the key is unset or has this value.
static inline bool ws_coding_allows(const ws_params_t *params, size_t key, size_t value) {
    return !ws_params_is_set(params, key) || ws_coding_size(params, key) == value;
}

// Sets a count or a choice, unless the user has.
static inline void ws_coding_set_default(ws_params_t *params, size_t key, size_t value) {
    if (!ws_params_is_set(params, key))
        ws_params_set_integer(params, key, (int64_t)value);
}

// Sets a size that follows from other keys, and refuses a different one from the user. `why` names
// what it follows from, for the message.
bool ws_coding_derive(ws_params_t *params, size_t key, size_t value, const char *why,
                      ws_error_t *error);

// Returns the bits in a symbol of the modulation or of the user's constellation. The modulation is
// BPSK while both keys are unset.
size_t ws_coding_symbol_bits(const ws_params_t *params);
