#include "waveform/models/link/theory.h"

#include "common/memory.h"
#include "waveform/models/link/bounded_distance.h"
#include "waveform/models/link/channel_keys.h"
#include "waveform/models/link/closed_form.h"

#include <math.h>
#include <string.h>

static bool has(const ws_params_t *params, size_t key, const char *choice) {
    return strcmp(ws_params_text(params, key), choice) == 0;
}

// Returns 0 for a modulation that closed_form.h does not cover.
static int bits_per_symbol_of(const ws_params_t *params) {
    static const struct {
        const char *name;
        int bits;
    } COVERED[] = {{"bpsk", 1},  {"qpsk", 2},   {"8psk", 3},     {"16qam", 4},
                   {"64qam", 6}, {"256qam", 8}, {"1024qam", 10}, {"4096qam", 12}};
    for (size_t i = 0; i < WS_COUNT_OF(COVERED); i++)
        if (has(params, WS_CODING_MODULATION, COVERED[i].name))
            return COVERED[i].bits;
    return 0;
}

// Returns NaN for a channel that is no case of Rician fading.
static double k_factor_of(const ws_params_t *params) {
    const size_t channel = ws_link_key(WS_LINK_CHANNEL);
    if (has(params, channel, "rician"))
        return pow(10, ws_params_real(params, ws_link_key(WS_LINK_K_FACTOR_DB)) / 10);
    return has(params, channel, "awgn") ? INFINITY : has(params, channel, "rayleigh") ? 0 : NAN;
}

// Half of the erased bits are guessed rightly.
static double on_binary_channel(const ws_params_t *params, const char *column) {
    const double ber =
        ws_link_real(params, WS_LINK_CROSSOVER) + ws_link_real(params, WS_LINK_ERASURE) / 2;
    if (strcmp(column, "fer") == 0)
        return -expm1((double)ws_params_integer(params, WS_CODING_INFO_BITS) * log1p(-ber));
    return strcmp(column, "ber") == 0 || strcmp(column, "ser") == 0 ? ber : NAN;
}

// Returns the chance that the hard decision on a coded bit is wrong, or NaN unless that is
// independent of the other bits.
static double crossover_of(const ws_params_t *params) {
    if (ws_link_size(params, WS_LINK_CHANNEL) == WS_LINK_BSC)
        return ws_link_real(params, WS_LINK_CROSSOVER);
    const int bits = bits_per_symbol_of(params);
    const double k_factor = k_factor_of(params);
    if (isnan(k_factor) || ws_link_fade_symbols(params) > 1 ||
        !(bits == 1 || (bits == 2 && isinf(k_factor))))
        return NAN;
    return ws_uncoded_ber(1, ws_link_real(params, WS_LINK_ESN0_DB) - 10 * log10(bits), k_factor);
}

double ws_link_theory(const ws_params_t *params, const char *column) {
    if (ws_link_is_distorted(params))
        return NAN;
    if (!has(params, WS_CODING_CODE, "none"))
        return ws_bounded_distance_fer(params, column, crossover_of(params));
    if (ws_link_is_binary(params))
        return on_binary_channel(params, column);
    const int bits = bits_per_symbol_of(params);
    const double k_factor = k_factor_of(params);
    if (bits == 0 || isnan(k_factor))
        return NAN;
    const double ebn0_db = ws_params_real(params, ws_link_key(WS_LINK_EBN0_DB));
    if (strcmp(column, "ber") == 0)
        return ws_uncoded_ber(bits, ebn0_db, k_factor);
    if (strcmp(column, "ser") == 0)
        return ws_uncoded_ser(bits, ebn0_db, k_factor);
    // A frame that ends within a symbol is padded. Errors in the padding do not count, so its FER
    // does not follow from the SER. Nor does it where symbols share a fade.
    const double symbols = (double)ws_params_integer(params, WS_CODING_INFO_BITS) / bits;
    if (strcmp(column, "fer") == 0 && symbols == floor(symbols) &&
        ws_link_fade_symbols(params) == 1)
        return -expm1(symbols * log1p(-ws_uncoded_ser(bits, ebn0_db, k_factor)));
    return NAN;
}
