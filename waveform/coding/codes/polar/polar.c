// `code = polar`: a polar code of any length, with a choice of construction.
#include "common/exact_math.h"
#include "common/memory.h"
#include "waveform/coding/codes/polar/polar_codec.h"
#include "waveform/coding/crc_key.h"
#include "waveform/fec/polar/construction.h"
#include "waveform/fec/polar/gaussian_approximation.h"
#include "waveform/fec/polar/nr_tables.h"

#include <math.h>
#include <string.h>

extern const ws_channel_code_t ws_polar_channel_code;

enum { USUAL_CODED_BITS = 1024 };

// The choices are in the order of the types of construction.h.
static const ws_param_t KEYS[] = {
    {.name = "construction",
     WS_CHOICES("nr", "ga", "rm"),
     .default_text = "ga",
     .help = "frozen bits by 5G's sequence, the Gaussian approximation, or as in Reed-Muller"},
    {.name = "design_ebn0_db",
     .type = WS_PARAM_REAL,
     .unit = "dB",
     .min = -50,
     .max = 100,
     .default_help = "each point's own",
     .help = "the Eb/N0 for which the frozen bits are chosen",
     .needs = "construction",
     .needs_choices = 1 << WS_POLAR_GA},
    {.name = "rate_matching",
     WS_CHOICES("shorten", "puncture", "shorten-adapted"),
     .default_help = "shorten; with construction = nr, puncture up to rate 7/16",
     .help = "how coded_bits is reached from the next power of two"},
    {.name = "systematic",
     WS_CHOICES("off", "on"),
     .default_text = "on",
     .help = "the information bits are part of the codeword, which lowers the BER"},
    {WS_POLAR_LIST_SIZE_KEY},
    {WS_POLAR_CRC_ATTEMPTS_KEY},
};

static size_t own_value(const ws_params_t *params, const char *name) {
    return ws_coding_size(params, ws_coding_own_key(name));
}

// Returns the position of one of the keys that follow the coding keys in a model, or -1 unless it
// is set. A coder for a plug-in has none.
static int channel_key(const ws_params_t *params, const char *name) {
    const int key = ws_params_find(params, name);
    return key >= 0 && ws_params_is_set(params, (size_t)key) ? key : -1;
}

static double scattered_power(const ws_params_t *params) {
    const int channel = channel_key(params, "channel"), k_db = channel_key(params, "k_factor_db");
    if (k_db >= 0)
        return 1 / (1 + ws_from_db(ws_params_real(params, (size_t)k_db)));
    return channel >= 0 && strcmp(ws_params_text(params, (size_t)channel), "rayleigh") == 0;
}

static double info_bits_per_symbol(const ws_params_t *params) {
    return (double)ws_coding_symbol_bits(params) *
           (double)ws_coding_size(params, WS_CODING_INFO_BITS) /
           (double)ws_coding_size(params, WS_CODING_CODED_BITS);
}

// A design for the point's own Eb/N0 is the default. From an Es/N0, `link` is yet to derive that,
// to six decimals.
static void mark_own_design(ws_params_t *params) {
    const size_t key = ws_coding_own_key("design_ebn0_db");
    const int ebn0 = channel_key(params, "ebn0_db"), esn0 = channel_key(params, "esn0_db");
    if (!ws_params_is_set(params, key) || (ebn0 < 0 && esn0 < 0))
        return;
    double own_db = ws_params_real(params, (size_t)(ebn0 >= 0 ? ebn0 : esn0));
    if (ebn0 < 0)
        own_db = round((own_db - ws_to_db(info_bits_per_symbol(params))) * 1e6) / 1e6;
    if (own_db == ws_params_real(params, key))
        ws_params_mark_redundant(params, key);
}

// A model has resolved its Eb/N0 by now, however the SNR was given.
static double design_mean_llr(const ws_params_t *params) {
    const ws_bit_quality_t *measured = ws_params_note(params);
    if (measured)
        return ws_polar_mean_of_phi(measured->phi);
    size_t key = ws_coding_own_key("design_ebn0_db");
    if (!ws_params_is_set(params, key))
        key = (size_t)channel_key(params, "ebn0_db");
    return ws_polar_channel_mean(&(ws_polar_channel_t){
        .esn0 = ws_from_db(ws_params_real(params, key)) * info_bits_per_symbol(params),
        .symbol_bits = ws_coding_symbol_bits(params),
        .scattered_power = scattered_power(params)});
}

static bool check_sizes(const ws_params_t *params, unsigned crc_bits, ws_error_t *error) {
    const size_t info_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    if (coded_bits > WS_POLAR_MAX_LENGTH)
        return ws_fail_key(error, "coded_bits",
                           "coded_bits cannot be %zu; code = polar takes at most %d, and "
                           "code_blocks puts several codewords in a frame",
                           coded_bits, WS_POLAR_MAX_LENGTH);
    if (info_bits + crc_bits > coded_bits)
        return ws_fail_key(
            error, "coded_bits", "coded_bits cannot be %zu; info_bits = %zu %s at least %zu",
            coded_bits, info_bits, crc_bits ? "and the crc need" : "needs", info_bits + crc_bits);
    return true;
}

static bool check_construction(const ws_params_t *params, ws_error_t *error) {
    const size_t construction = own_value(params, "construction");
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    if (construction == WS_POLAR_NR && coded_bits > WS_NR_POLAR_MAX_LENGTH)
        return ws_fail_key(error, "construction",
                           "construction = nr reaches %d coded_bits, not %zu; use construction = "
                           "ga, or code = nr-polar, which repeats bits",
                           WS_NR_POLAR_MAX_LENGTH, coded_bits);
    if (construction != WS_POLAR_GA)
        return own_value(params, "rate_matching") != WS_POLAR_SHORTEN_ADAPTED ||
               ws_fail_key(error, "rate_matching",
                           "rate_matching = shorten-adapted needs construction = ga");
    return ws_params_is_set(params, ws_coding_own_key("design_ebn0_db")) ||
           channel_key(params, "channel") >= 0 ||
           ws_fail_key(error, "design_ebn0_db",
                       "construction = ga needs a channel to design the code for; without one, "
                       "give design_ebn0_db or construction = nr");
}

static void resolve_rate_matching(ws_params_t *params, unsigned crc_bits) {
    const size_t key = ws_coding_own_key("rate_matching");
    const size_t coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS);
    const size_t message_bits = ws_coding_size(params, WS_CODING_INFO_BITS) + crc_bits;
    if (coded_bits < ws_polar_round_up(coded_bits))
        ws_coding_set_default(params, key,
                              own_value(params, "construction") == WS_POLAR_NR
                                  ? ws_polar_nr_rate_matching(message_bits, coded_bits)
                                  : WS_POLAR_SHORTEN);
    else if (ws_params_is_set(params, key))
        ws_params_mark_redundant(params, key);
}

static bool check(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    const unsigned crc_bits = ws_coding_crc(params).bits;
    if (!ws_polar_resolve_sizes(params, USUAL_CODED_BITS, error) ||
        !check_sizes(params, crc_bits, error) || !check_construction(params, error))
        return false;
    resolve_rate_matching(params, crc_bits);
    mark_own_design(params);
    if (crc_bits == 0 && ws_params_is_set(params, ws_coding_own_key("crc_attempts")))
        return ws_fail_key(error, "crc_attempts", "crc_attempts needs a crc, such as crc = crc16");
    ws_polar_resolve_list(params, 1, WS_POLAR_MAX_LIST_SIZE);
    traits->decoding_ns = ws_polar_decoding_ns(
        params, ws_polar_round_up(ws_coding_size(params, WS_CODING_CODED_BITS)), crc_bits);
    return true;
}

static ws_codec_t *create(const ws_params_t *params, ws_error_t *error) {
    (void)error;
    const ws_crc_t crc = ws_coding_crc(params);
    ws_polar_design_t design = {
        .message_bits = ws_coding_size(params, WS_CODING_INFO_BITS) + crc.bits,
        .sent_bits = ws_coding_size(params, WS_CODING_CODED_BITS),
        .construction = (ws_polar_construction_t)own_value(params, "construction"),
        .rate_matching = (ws_polar_rate_matching_t)own_value(params, "rate_matching")};
    if (design.construction == WS_POLAR_GA)
        design.mean_llr = design_mean_llr(params);
    ws_polar_code_t *code = ws_polar_construct(&design);
    code->crc = crc;
    code->is_systematic = own_value(params, "systematic");
    return ws_polar_codec_new(&ws_polar_channel_code, code, 0, params);
}

const ws_channel_code_t ws_polar_channel_code = {
    .name = "polar",
    .keys = WS_KEY_BIT(WS_CODING_RATE) | WS_KEY_BIT(WS_CODING_CRC),
    .own_keys = KEYS,
    .own_key_count = WS_COUNT_OF(KEYS),
    .needs_shuffle = true, // the constructions take all bits of a symbol to be equally reliable
    .takes_bit_quality = true,
    .check = check,
    .create = create,
    WS_POLAR_CODEC_FUNCTIONS,
};
