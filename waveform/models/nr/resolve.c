#include "waveform/models/nr/resolve.h"

#include "common/memory.h"
#include "waveform/models/nr/cautions.h"
#include "waveform/models/nr/config.h"
#include "waveform/nr/precoding/codebook.h"
#include "waveform/ofdm/fft.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

enum { LEAST_BLOCK_SLOTS = 96, LEAST_ADAPTIVE_BLOCK_SLOTS = 960 };

static const double LONGEST_BLOCK_S = 60; // within the reach of the fading

static bool check_whole(const ws_params_t *params, ws_nr_key_t key, double limit,
                        ws_error_t *error) {
    double numbers[WS_MAX_NUMBERS];
    for (size_t i = ws_params_is_set(params, key) ? ws_params_numbers(params, key, numbers) : 0;
         i-- > 0;)
        if (numbers[i] != floor(numbers[i]) || numbers[i] >= limit)
            return ws_fail_key(error, ws_nr_params[key].name,
                               "%s takes whole numbers from 0 to %g here", ws_nr_params[key].name,
                               limit - 1);
    return true;
}

// What must hold before the values can be read at all.
static bool check_texts(ws_params_t *params, ws_error_t *error) {
    const bool is_uplink = ws_nr_size(params, WS_NR_DIRECTION) == WS_NR_UPLINK;
    const char *given = ws_params_text(params, WS_NR_TDD_PATTERN);
    if (!ws_nr_schedule_read(&(ws_nr_schedule_t){0}, given, is_uplink))
        return ws_fail_key(
            error, "tdd_pattern",
            "tdd_pattern is fdd, or up to %d of the letters D, S and U, such as DDDSU; not '%.60s'",
            WS_MAX_PATTERN_SLOTS, given);
    char pattern[WS_MAX_PATTERN_SLOTS + 1] = "";
    for (size_t i = 0; given[i]; i++)
        pattern[i] = (char)toupper((unsigned char)given[i]);
    ws_params_set_text(params, WS_NR_TDD_PATTERN,
                       strcasecmp(pattern, "fdd") == 0 ? "fdd" : pattern);
    if (is_uplink && ws_nr_size(params, WS_NR_MCS_TABLE) == WS_NR_1024QAM_TABLE)
        return ws_fail_key(error, "mcs_table",
                           "the uplink has no 1024-QAM; its mcs_table is 1, 2 or 3");
    if (!ws_params_is_set(params, WS_NR_SNR_DB))
        return ws_fail(error, "model nr needs snr_db, such as snr_db=0:2:20 or snr_db=auto");
    return check_whole(params, WS_NR_REDUNDANCY_VERSIONS, WS_NR_VERSIONS, error) &&
           check_whole(params, WS_NR_RESERVED_SLOTS, 20 << ws_nr_size(params, WS_NR_SCS_KHZ),
                       error) &&
           check_whole(params, WS_NR_RESERVED_SYMBOLS, WS_SLOT_SYMBOLS, error) &&
           check_whole(params, WS_NR_RESERVED_SUBCARRIERS, WS_PRB_SUBCARRIERS, error);
}

static bool uses_codebook(const ws_nr_config_t *config) {
    return config->precoder == WS_NR_RANDOM || config->precoder == WS_NR_TYPE_1;
}

static bool check_antennas(const ws_nr_config_t *config, ws_error_t *error) {
    const size_t layers = config->allocation.layers, tx = config->fading.tx_antennas;
    if (layers > tx || layers > config->fading.rx_antennas)
        return ws_fail_key(error, "layers",
                           "%zu layers need as many antennas at each end, but %s is %zu", layers,
                           layers > tx ? "tx_antennas" : "rx_antennas",
                           layers > tx ? tx : config->fading.rx_antennas);
    if (uses_codebook(config) && !ws_codebook_has(tx, 1))
        return ws_fail_key(error, "tx_antennas",
                           "the Type I codebook is for 2, 4, 8, 12, 16, 24 or 32 antennas; for "
                           "%zu, set precoder to svd or none",
                           tx);
    if (uses_codebook(config) && !ws_codebook_has(tx, config->codebook_rows))
        return ws_fail_key(error, "panel_rows",
                           "the Type I codebook has no panel of %zu antennas in %zu rows", tx,
                           config->codebook_rows);
    if (config->detector == WS_DETECTOR_ML && layers > 2)
        return ws_fail_key(error, "detector", "detector ml takes at most 2 layers, not %zu",
                           layers);
    if (layers > 2 && config->allocation.cdm_groups < 2 && !config->adapts)
        return ws_fail_key(error, "cdm_groups", "the DM-RS of %zu layers takes 2 cdm_groups",
                           layers);
    return true;
}

static bool check_dft_spread(const ws_nr_config_t *config, ws_error_t *error) {
    const ws_allocation_t *allocation = &config->allocation;
    if (!ws_fft_takes(allocation->prbs)) {
        size_t fewer = allocation->prbs;
        while (!ws_fft_takes(fewer))
            fewer--;
        return ws_fail_key(
            error, "prbs",
            "with dft-s-ofdm, prbs has no prime factors but 2, 3 and 5; %zu would do, but not %zu",
            fewer, allocation->prbs);
    }
    const struct {
        bool is_broken;
        const char *key, *value;
    } rules[] = {{allocation->layers > 1, "layers", "1"},
                 {allocation->cdm_groups < 2, "cdm_groups", "2"},
                 {allocation->reserved_symbols != 0, "reserved", "off"},
                 {allocation->ptrs_symbols != 0, "ptrs", "off"},
                 {config->bundle_prbs != 0, "prg_prbs", "wideband"}};
    for (size_t i = 0; i < WS_COUNT_OF(rules); i++)
        if (rules[i].is_broken)
            return ws_fail_key(error, rules[i].key, "dft-s-ofdm is simulated only with %s = %s",
                               rules[i].key, rules[i].value);
    return true;
}

static bool check_slots(const ws_nr_config_t *config, ws_error_t *error) {
    const ws_allocation_t *allocation = &config->allocation;
    const ws_nr_period_t period = ws_nr_period(&config->schedule);
    if (!ws_nr_config_mcs(config, config->mcs))
        return ws_fail_key(error, "mcs", "mcs_table %zu reserves mcs %zu", config->mcs_table,
                           config->mcs);
    if (allocation->first_prb + allocation->prbs > WS_MAX_PRBS)
        return ws_fail_key(error, "first_prb", "first_prb and prbs add up to more than %d",
                           WS_MAX_PRBS);
    if (allocation->symbols.end > WS_SLOT_SYMBOLS)
        return ws_fail_key(error, "symbols", "a slot has %zu symbols from first_symbol = %zu on",
                           WS_SLOT_SYMBOLS - allocation->symbols.first, allocation->symbols.first);
    if (config->fading.is_uplink && (allocation->symbols.first > 0 || allocation->symbols.end < 4))
        return ws_fail_key(
            error, allocation->symbols.first > 0 ? "first_symbol" : "symbols",
            "the PUSCH with mapping type A starts at symbol 0, and has at least 4 symbols");
    if (period.of_kind[WS_FULL_SLOT] == 0)
        return ws_fail_key(error, "tdd_pattern", "the tdd_pattern leaves no slot %s for data",
                           config->fading.is_uplink ? "U" : "D");
    if (period.of_kind[WS_SPECIAL_SLOT] > 0 && config->processes < WS_SLOT_KINDS)
        return ws_fail_key(
            error, "harq_processes",
            "slots D and S have HARQ processes of their own, so there must be at least 2");
    for (ws_slot_kind_t kind = 0; kind < WS_SLOT_KINDS; kind++) {
        if (period.of_kind[kind] == 0)
            continue;
        const ws_slot_format_t format = ws_nr_slot_format(config, kind, true, allocation->layers);
        if (format.slot_data_elements == 0 ||
            ws_slot_sizing_elements(&format, config->tbs_overhead) == 0)
            return ws_fail_key(error, kind == WS_FULL_SLOT ? "symbols" : "special_symbols",
                               "the DM-RS and the overheads leave no room for data in a slot%s",
                               kind == WS_FULL_SLOT ? "" : " S");
    }
    return true;
}

// Returns a key that only the time domain can simulate, or NULL.
static const char *impairment_of(const ws_nr_config_t *config) {
    return config->impairments.frequency_offset_hz != 0 ? "frequency_offset_hz"
           : config->timing_offset_s != 0               ? "timing_offset_ns"
           : config->impairments.has_phase_noise        ? "phase_noise_dbc_hz"
           : config->impairments.has_amplifier          ? "backoff_db"
                                                        : NULL;
}

static bool resolve_domain(ws_params_t *params, const ws_nr_config_t *config, ws_shape_t *shape,
                           ws_error_t *error) {
    double longest_s = 0;
    if (!ws_fading_check(&config->fading, &longest_s, error))
        return false;
    const bool is_beyond_prefix = longest_s * config->spacing_hz > WS_PREFIX_SHARE;
    const double doppler_share = config->fading.doppler_hz / config->spacing_hz;
    ws_nr_default(params, WS_NR_DOMAIN, impairment_of(config) || is_beyond_prefix);
    if (ws_nr_size(params, WS_NR_DOMAIN) == WS_NR_TIME_DOMAIN) {
        if (doppler_share > 0.25)
            shape->caution = "the channel changes linearly within a symbol, which is rough for a "
                             "doppler_hz above a quarter of the spacing";
        return longest_s + config->timing_offset_s < ws_slot_s(config->spacing_hz) / 2 ||
               ws_fail_key(error, "channel",
                           "the last path comes %.3g us late, which is more than half a slot",
                           (longest_s + config->timing_offset_s) * 1e6);
    }
    if (impairment_of(config))
        return ws_fail_key(error, "domain", "%s needs domain = time", impairment_of(config));
    if (is_beyond_prefix)
        shape->caution = "some paths arrive after the cyclic prefix; only domain = time has the "
                         "interference that they cause";
    else if (doppler_share > 0.05)
        shape->caution = "at this doppler_hz the subcarriers interfere with each other; only "
                         "domain = time has that";
    return true;
}

// Gives a key its default if it applies. Otherwise it unsets the key, and returns whether it was
// set.
static bool is_set_in_vain(ws_params_t *params, ws_nr_key_t key, bool applies, size_t value) {
    const bool was_set = ws_params_is_set(params, key);
    if (applies)
        ws_nr_default(params, key, value);
    else
        ws_params_unset(params, key);
    return was_set && !applies;
}

// These keys apply under conditions that `needs` cannot state. Returns NULL, or a caution about
// one.
static const char *settle_conditional_keys(ws_params_t *params) {
    if (ws_nr_size(params, WS_NR_TX_ANTENNAS) == 1) {
        ws_params_set_integer(params, WS_NR_PRECODER, WS_NR_NO_PRECODER);
        ws_params_unset(params, WS_NR_PRG_PRBS);
    }
    const ws_nr_config_t config = ws_nr_config(params);
    const ws_fading_config_t *link = &config.fading;
    const bool has_panel =
        (link->model >= WS_FADING_CDL_A && link->model <= WS_FADING_CDL_E) ||
        (!link->is_uplink && (uses_codebook(&config) || config.interferer_count > 0));
    const bool is_large = link->tx_antennas >= 16 && link->tx_antennas % 4 == 0 && !link->is_uplink;
    const bool has_reports =
        config.adapts || config.precoder == WS_NR_TYPE_1 || config.precoder == WS_NR_SVD;
    const bool has_special_slots = ws_nr_period(&config.schedule).of_kind[WS_SPECIAL_SLOT] > 0;
    const char *caution = NULL;
    if (is_set_in_vain(params, WS_NR_PANEL_ROWS, has_panel, is_large ? 2 : 1))
        caution = "panel_rows has no effect without a CDL channel or a Type I precoder at the base "
                  "station";
    if (is_set_in_vain(params, WS_NR_CSI_PERIOD_SLOTS, has_reports, 5))
        caution =
            "csi_period_slots has no effect without precoder = type1 or svd, or link adaptation";
    if (is_set_in_vain(params, WS_NR_CSI_DELAY_SLOTS, has_reports, 4))
        caution =
            "csi_delay_slots has no effect without precoder = type1 or svd, or link adaptation";
    if (is_set_in_vain(params, WS_NR_SPECIAL_SYMBOLS, has_special_slots, 6))
        caution = "special_symbols has no effect without a slot S on the downlink";
    return caution;
}

static bool resolve_block(ws_params_t *params, const ws_nr_config_t *config, ws_shape_t *shape,
                          ws_error_t *error) {
    // Every process gets a multiple of so many slots, into which 1 to 4 or 1 to 6 transmissions fit
    // evenly. Otherwise the error rates would count too many frames of a bad channel.
    const size_t round = (config->transmissions > 4 ? 60 : 12) * config->processes;
    const size_t least = config->adapts ? LEAST_ADAPTIVE_BLOCK_SLOTS : LEAST_BLOCK_SLOTS;
    ws_nr_default(params, WS_NR_BLOCK_FRAMES, WS_DIVIDE_UP(least, round) * round);
    const size_t slots = ws_nr_size(params, WS_NR_BLOCK_FRAMES);
    // The blocks of the outer loop's warm-up may take so many of them.
    const size_t taken = config->adapts ? config->processes * (config->transmissions - 1) : 0;
    if (slots <= taken)
        return ws_fail_key(error, "block_frames",
                           "with link adaptation, block_frames must be more than %zu", taken);
    const ws_nr_period_t period = ws_nr_period(&config->schedule);
    const double gap_s =
        ws_slot_s(config->spacing_hz) * (double)period.slots / (double)period.of_kind[WS_FULL_SLOT];
    if ((double)slots * gap_s > LONGEST_BLOCK_S)
        return ws_fail_key(error, "block_frames",
                           "a block would last more than %g s; set block_frames to at most %.0f",
                           LONGEST_BLOCK_S, floor(LONGEST_BLOCK_S / gap_s));
    if (!shape->caution && config->transmissions > 1 &&
        slots < 2 * config->transmissions * config->processes)
        shape->caution =
            "block_frames is too small for HARQ to reach a steady state, which biases the results";
    shape->block_frames = slots;
    shape->least_block_frames = WS_DIVIDE_UP(slots - taken, config->transmissions);
    shape->burst_bits = WS_WHOLE_FRAMES;
    return true;
}

bool ws_nr_resolve(ws_params_t *params, ws_shape_t *shape, ws_error_t *error) {
    if (!check_texts(params, error))
        return false;
    const char *unused_key = settle_conditional_keys(params);
    const ws_nr_config_t config = ws_nr_config(params);
    if (!check_antennas(&config, error) ||
        (config.is_dft_spread && !check_dft_spread(&config, error)) ||
        !check_slots(&config, error) || !resolve_domain(params, &config, shape, error))
        return false;
    if (unused_key || !shape->caution)
        shape->caution = unused_key ? unused_key : ws_nr_caution(params, &config);
    return resolve_block(params, &config, shape, error);
}
