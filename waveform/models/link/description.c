#include "waveform/models/link/description.h"

#include "common/exact_math.h"
#include "common/memory.h"
#include "common/text.h"
#include "waveform/coding/crc_key.h"
#include "waveform/coding/modulation.h"
#include "waveform/models/link/channel_keys.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// Returns "" for a key that is unset, or that no code has brought along.
static const char *text_of(const ws_params_t *params, const char *key) {
    const int index =
        ws_param_find(ws_params_description(params), ws_link_key(WS_LINK_OWN_KEYS), key);
    return index < 0 ? "" : ws_params_text(params, (size_t)index);
}

static bool has(const ws_params_t *params, const char *key, const char *value) {
    return strcmp(text_of(params, key), value) == 0;
}

static void describe_conv(const ws_params_t *params, ws_coded_link_t *link) {
    unsigned generators[WS_CONV_MAX_OUTPUTS], outputs = 0;
    const char *text = ws_params_text(params, WS_CODING_GENERATORS);
    for (char *end = NULL; *text && outputs < WS_CONV_MAX_OUTPUTS; text = end + (*end == '/'))
        generators[outputs++] = (unsigned)strtoul(text, &end, 8);
    const size_t blocks = WS_MAX(ws_coding_size(params, WS_CODING_CODE_BLOCKS), 1);
    ws_conv_frame_t *frame = &link->conv;
    frame->code = ws_conv_code(generators, outputs);
    frame->steps = link->info_bits / blocks + ws_coding_crc(params).bits;
    frame->is_tail_biting = has(params, "termination", "tail-biting");
    if (!ws_puncturing_parse(&frame->puncturing, outputs,
                             ws_params_text(params, WS_CODING_PUNCTURE)))
        return;
    link->conv_blocks =
        has(params, "decoder", "") || has(params, "decoder", "viterbi") ? blocks : 0;
    link->has_random_interleaver =
        ws_coding_size(params, WS_CODING_INTERLEAVER) == WS_INTERLEAVER_RANDOM;
    const bool is_punctured = strchr(ws_params_text(params, WS_CODING_PUNCTURE), '0');
    snprintf(link->code_name, sizeof link->code_name, "%s%s%s%s",
             frame->is_tail_biting ? "tail-biting " : "",
             ws_params_text(params, WS_CODING_GENERATORS), is_punctured ? " at rate " : "",
             is_punctured ? ws_params_text(params, WS_CODING_RATE) : "");
}

static bool describe_gaussian(const ws_params_t *params, size_t axis, ws_coded_link_t *link,
                              ws_error_t *error) {
    if (ws_link_is_distorted(params))
        return ws_fail(error, "it applies to a link without an amplifier or phase noise");
    if (ws_link_fade_symbols(params) > 1)
        return ws_fail(
            error, "it applies to fading that is drawn for each symbol, and not to block fading");
    link->is_x_per_bit = axis == ws_link_key(WS_LINK_EBN0_DB);
    if (!link->is_x_per_bit && axis != ws_link_key(WS_LINK_ESN0_DB))
        return ws_fail(error, "it applies to a plot against ebn0_db or esn0_db");
    if (has(params, "channel", "rayleigh"))
        link->k_factor = 0;
    if (has(params, "channel", "rician")) {
        link->k_factor = ws_from_db(ws_params_real(params, ws_link_key(WS_LINK_K_FACTOR_DB)));
        ws_text_append(link->channel_name, sizeof link->channel_name, " with K = %s dB",
                       text_of(params, "k_factor_db"));
    }
    link->constellation = ws_coding_constellation(params);
    if (ws_coding_own_constellation(params))
        snprintf(link->modulation_name, sizeof link->modulation_name, "%zu own points",
                 (size_t)1 << ws_coding_symbol_bits(params));
    else
        snprintf(link->modulation_name, sizeof link->modulation_name, "%s",
                 ws_params_text(params, WS_CODING_MODULATION));
    return true;
}

static bool describe_binary(const ws_params_t *params, size_t axis, ws_coded_link_t *link,
                            ws_error_t *error) {
    const bool erases = ws_link_size(params, WS_LINK_CHANNEL) == WS_LINK_BEC;
    const size_t key = ws_link_key(erases ? WS_LINK_ERASURE : WS_LINK_CROSSOVER);
    link->channel = erases ? WS_ERASURE_CHANNEL : WS_SYMMETRIC_CHANNEL;
    return axis == key || ws_fail(error, "it applies to a plot against %s",
                                  ws_params_description(params)[key].name);
}

bool ws_link_describe(const ws_params_t *params, size_t axis, ws_coded_link_t *link,
                      ws_error_t *error) {
    *link = (ws_coded_link_t){.k_factor = INFINITY,
                              .info_bits = ws_coding_size(params, WS_CODING_INFO_BITS),
                              .coded_bits = ws_coding_size(params, WS_CODING_CODED_BITS),
                              .has_harq = ws_coding_size(params, WS_CODING_TRANSMISSIONS) > 1};
    snprintf(link->channel_name, sizeof link->channel_name, "%s", text_of(params, "channel"));
    if (has(params, "code", "conv"))
        describe_conv(params, link);
    if (ws_link_is_binary(params))
        return describe_binary(params, axis, link, error);
    return describe_gaussian(params, axis, link, error);
}
