#include "waveform/coding/codes/ldpc/ldpc_keys.h"

#include <math.h>

// The order of WS_LDPC_OWN_KEYS, and of the choices of `schedule`.
enum { SCHEDULE, FACTOR, OFFSET, MESSAGE_BITS, FRACTION_BITS, POSTERIOR_BITS };
enum { LAYERED, FLOODING };

const ws_param_t ws_ldpc_own_keys[] = {WS_LDPC_OWN_KEYS};

static size_t key_of(size_t own) {
    return ws_coding_own_key(ws_ldpc_own_keys[own].name);
}

static bool has_hardware_decoder(const ws_params_t *params) {
    return WS_DECODER_BIT(ws_coding_size(params, WS_CODING_DECODER)) & WS_LDPC_HARDWARE_DECODERS;
}

static ws_hardware_min_sum_t hardware_of(const ws_params_t *params) {
    const bool has_offset = ws_coding_size(params, WS_CODING_DECODER) == WS_DECODER_OFFSET_MIN_SUM;
    return (ws_hardware_min_sum_t){
        .message_bits = (unsigned)ws_coding_size(params, key_of(MESSAGE_BITS)),
        .posterior_bits = (unsigned)ws_coding_size(params, key_of(POSTERIOR_BITS)),
        .fraction_bits = (unsigned)ws_coding_size(params, key_of(FRACTION_BITS)),
        .factor = has_offset ? 1 : ws_params_real(params, key_of(FACTOR)),
        .offset_llr = has_offset ? ws_params_real(params, key_of(OFFSET)) : 0};
}

static bool check_words(const ws_hardware_min_sum_t *hardware, ws_error_t *error) {
    if (hardware->fraction_bits >= hardware->message_bits)
        return ws_fail_key(error, "fraction_bits",
                           "fraction_bits cannot be %u; message_bits = %u counts them and the "
                           "sign, which leaves at most %u",
                           hardware->fraction_bits, hardware->message_bits,
                           hardware->message_bits - 1);
    return hardware->posterior_bits >= hardware->message_bits ||
           ws_fail_key(error, "posterior_bits",
                       "posterior_bits cannot be %u; it must be at least message_bits, which is %u",
                       hardware->posterior_bits, hardware->message_bits);
}

static bool check_offset(const ws_hardware_min_sum_t *hardware, ws_code_traits_t *traits,
                         ws_error_t *error) {
    const double step_llr = 1.0 / (1 << hardware->fraction_bits);
    const int32_t steps = ws_hardware_min_sum_offset_steps(hardware);
    const int32_t max_message = ws_ldpc_word_limit(hardware->message_bits);
    if (steps >= max_message)
        return ws_fail_key(error, "min_sum_offset",
                           "min_sum_offset = %g would make every message 0; with message_bits = %u "
                           "and fraction_bits = %u it takes at most %g",
                           hardware->offset_llr, hardware->message_bits, hardware->fraction_bits,
                           (max_message - 1) * step_llr);
    // The default word never rounds by more, and that much shows in no curve.
    if (!traits->caution && fabs(steps * step_llr - hardware->offset_llr) > 1.0 / 64)
        traits->caution = "min_sum_offset is an LLR, and is rounded to a whole number of the "
                          "steps that fraction_bits gives";
    return true;
}

bool ws_ldpc_resolve_decoder(ws_params_t *params, ws_code_traits_t *traits, ws_error_t *error) {
    const size_t schedule = key_of(SCHEDULE);
    if (ws_params_is_set(params, schedule) && ws_coding_size(params, schedule) == LAYERED)
        ws_params_mark_redundant(params, schedule);
    if (!has_hardware_decoder(params))
        return true;
    // A range of less than about 7 costs more than coarse steps do.
    const size_t message_bits = ws_coding_size(params, key_of(MESSAGE_BITS));
    ws_coding_set_default(params, key_of(FRACTION_BITS),
                          message_bits <= 4 ? 0 : message_bits / 2 - 1);
    const ws_hardware_min_sum_t hardware = hardware_of(params);
    return check_words(&hardware, error) && check_offset(&hardware, traits, error);
}

ws_ldpc_options_t ws_ldpc_options(const ws_params_t *params) {
    const bool is_exact = ws_coding_size(params, WS_CODING_DECODER) == WS_DECODER_SUM_PRODUCT;
    return (ws_ldpc_options_t){
        .rule = is_exact ? WS_LDPC_SUM_PRODUCT : WS_LDPC_MIN_SUM,
        .max_iterations = (uint16_t)ws_params_integer(params, WS_CODING_ITERATIONS),
        .is_flooding = ws_coding_size(params, key_of(SCHEDULE)) == FLOODING,
        .hardware =
            has_hardware_decoder(params) ? hardware_of(params) : (ws_hardware_min_sum_t){0}};
}
