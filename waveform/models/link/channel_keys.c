#include "waveform/models/link/channel_keys.h"

#include "common/exact_math.h"
#include "waveform/coding/modulation.h"
#include "waveform/coding/settings.h"

#include <math.h>

enum { ALPHA_A, BETA_A, ALPHA_PHI, BETA_PHI, SALEH_COEFFICIENTS };

static bool is_set(const ws_params_t *params, ws_link_key_t key) {
    return ws_params_is_set(params, ws_link_key(key));
}

static const char *text_of(const ws_params_t *params, ws_link_key_t key) {
    return ws_params_text(params, ws_link_key(key));
}

bool ws_link_resolve_binary_channel(ws_params_t *params, ws_error_t *error) {
    const char *channel = text_of(params, WS_LINK_CHANNEL);
    if (!is_set(params, WS_LINK_CROSSOVER) && !is_set(params, WS_LINK_ERASURE))
        return ws_fail_key(error, "channel", "channel = %s takes no SNR, but needs %s", channel,
                           ws_link_size(params, WS_LINK_CHANNEL) == WS_LINK_BSC
                               ? "crossover, such as crossover=0.01,0.02,0.05"
                               : "erasure, such as erasure=0.3:0.05:0.5");
    ws_coding_set_default(params, WS_CODING_MODULATION, WS_BPSK);
    const char *key = ws_params_is_set(params, WS_CODING_CONSTELLATION) ? "constellation"
                      : ws_params_is_set(params, WS_CODING_MCS)         ? "mcs"
                      : ws_coding_symbol_bits(params) > 1               ? "modulation"
                                                                        : NULL;
    return !key || ws_fail_key(error, key, "channel = %s carries single bits, so leave out %s",
                               channel, key);
}

size_t ws_link_fade_symbols(const ws_params_t *params) {
    const size_t given = ws_link_size(params, WS_LINK_FADING_SYMBOLS);
    if (!is_set(params, WS_LINK_FADING_SYMBOLS))
        return 1;
    const size_t frame = ws_coding_frame_symbols(params);
    return given == 0 ? frame : WS_MIN(given, frame);
}

ws_amplifier_t ws_link_amplifier(const ws_params_t *params) {
    double saleh[WS_MAX_NUMBERS] = {0};
    ws_params_numbers(params, ws_link_key(WS_LINK_SALEH_COEFFICIENTS), saleh);
    return (ws_amplifier_t){.model = (ws_amplifier_model_t)ws_link_size(params, WS_LINK_AMPLIFIER),
                            .input_backoff_db = ws_link_real(params, WS_LINK_BACKOFF_DB),
                            .beta_a = saleh[BETA_A],
                            .alpha_phi = saleh[ALPHA_PHI],
                            .beta_phi = saleh[BETA_PHI],
                            .smoothness = ws_link_real(params, WS_LINK_RAPP_SMOOTHNESS)};
}

double ws_link_snr_loss_db(const ws_params_t *params) {
    const size_t reference = ws_link_size(params, WS_LINK_SNR_REFERENCE);
    if (reference == WS_LINK_OF_OUTPUT)
        return 0;
    const ws_amplifier_t amplifier = ws_link_amplifier(params);
    return ws_link_real(params, WS_LINK_OUTPUT_BACKOFF_DB) +
           (reference == WS_LINK_OF_LINEAR ? ws_to_db(ws_amplifier_linear_energy(&amplifier)) : 0);
}

static bool check_saleh(const ws_params_t *params, ws_error_t *error) {
    const double least = 1e-6;
    double saleh[WS_MAX_NUMBERS];
    const size_t count = ws_params_numbers(params, ws_link_key(WS_LINK_SALEH_COEFFICIENTS), saleh);
    return (count == SALEH_COEFFICIENTS && saleh[ALPHA_A] >= least && saleh[BETA_A] >= least &&
            saleh[BETA_PHI] >= 0) ||
           ws_fail_key(error, "saleh_coefficients",
                       "saleh_coefficients cannot be %.80s; it takes four numbers, "
                       "alpha_a/beta_a/alpha_phi/beta_phi. The first two must be at least 1e-6, "
                       "and the last at least 0",
                       text_of(params, WS_LINK_SALEH_COEFFICIENTS));
}

static bool resolve_amplifier(ws_params_t *params, ws_error_t *error) {
    const ws_amplifier_t amplifier = ws_link_amplifier(params);
    if (amplifier.model == WS_SALEH && !check_saleh(params, error))
        return false;
    ws_constellation_t *constellation = ws_coding_constellation(params);
    const double energy = ws_amplifier_output_energy(&amplifier, constellation);
    ws_constellation_destroy(constellation);
    const double backoff_db = round(-ws_to_db(energy) * 1e6) / 1e6 + 0.0;
    if (is_set(params, WS_LINK_OUTPUT_BACKOFF_DB) &&
        ws_link_real(params, WS_LINK_OUTPUT_BACKOFF_DB) != backoff_db)
        return ws_fail_key(error, "output_backoff_db",
                           "output_backoff_db cannot be %s; it follows from backoff_db, the input "
                           "back-off, and backoff_db = %s gives %.6f",
                           text_of(params, WS_LINK_OUTPUT_BACKOFF_DB),
                           text_of(params, WS_LINK_BACKOFF_DB), backoff_db);
    ws_params_set_real(params, ws_link_key(WS_LINK_OUTPUT_BACKOFF_DB), backoff_db);
    return true;
}

// A value that does what leaving the key out does must give the same point.
static void mark_if_idle(ws_params_t *params, ws_link_key_t key, bool is_idle) {
    if (is_idle && is_set(params, key))
        ws_params_mark_redundant(params, ws_link_key(key));
}

bool ws_link_resolve_impairments(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    const bool has_amplifier = ws_link_size(params, WS_LINK_AMPLIFIER) != WS_NO_AMPLIFIER;
    const size_t fade_symbols = ws_link_fade_symbols(params);
    mark_if_idle(params, WS_LINK_FADING_SYMBOLS, fade_symbols == 1);
    mark_if_idle(params, WS_LINK_AMPLIFIER, !has_amplifier);
    mark_if_idle(params, WS_LINK_PHASE_NOISE_DEG,
                 ws_link_real(params, WS_LINK_PHASE_NOISE_DEG) == 0);
    if (fade_symbols > 1)
        shape->burst_bits = ws_coding_size(params, WS_CODING_INFO_BITS);
    if (!shape->caution && ws_link_size(params, WS_LINK_FADING_SYMBOLS) > fade_symbols)
        shape->caution = "fading_symbols is more than a frame has, but a fade ends with its frame";
    return !has_amplifier || resolve_amplifier(params, error);
}
