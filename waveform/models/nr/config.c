#include "waveform/models/nr/config.h"

#include "common/exact_math.h"
#include "common/memory.h"

static size_t numbers_of(const ws_params_t *params, ws_nr_key_t key,
                         double numbers[WS_MAX_NUMBERS]) {
    return ws_params_is_set(params, key) ? ws_params_numbers(params, key, numbers) : 0;
}

static uint16_t set_of(const ws_params_t *params, ws_nr_key_t key) {
    double numbers[WS_MAX_NUMBERS];
    unsigned set = 0;
    for (size_t i = numbers_of(params, key, numbers); i-- > 0;)
        set |= 1U << (unsigned)numbers[i];
    return (uint16_t)set;
}

static void read_slots(ws_nr_config_t *config, const ws_params_t *params) {
    const size_t numerology = ws_nr_size(params, WS_NR_SCS_KHZ);
    const size_t first = ws_nr_size(params, WS_NR_FIRST_SYMBOL);
    config->spacing_hz = 15e3 * (1U << numerology);
    config->is_dft_spread = ws_nr_size(params, WS_NR_WAVEFORM) == WS_NR_DFT_S_OFDM;
    config->allocation = (ws_allocation_t){
        .first_prb = ws_nr_size(params, WS_NR_FIRST_PRB),
        .prbs = ws_nr_size(params, WS_NR_PRBS),
        .symbols = {first, first + ws_nr_size(params, WS_NR_SYMBOLS)},
        .layers = ws_nr_size(params, WS_NR_LAYERS),
        .dmrs_additional = ws_nr_size(params, WS_NR_DMRS_ADDITIONAL),
        .cdm_groups = ws_nr_size(params, WS_NR_CDM_GROUPS),
        .ptrs_symbols = ws_nr_size(params, WS_NR_PTRS) << ws_nr_size(params, WS_NR_PTRS_SYMBOLS),
        .ptrs_prbs = (size_t)2 << ws_nr_size(params, WS_NR_PTRS_PRBS),
        .reserved_symbols = set_of(params, WS_NR_RESERVED_SYMBOLS),
        .reserved_subcarriers = set_of(params, WS_NR_RESERVED_SUBCARRIERS)};
    config->special_symbols = ws_nr_size(params, WS_NR_SPECIAL_SYMBOLS);
    config->tbs_overhead = ws_nr_size(params, WS_NR_TBS_OVERHEAD);
    ws_nr_schedule_t *schedule = &config->schedule;
    ws_nr_schedule_read(schedule, ws_params_text(params, WS_NR_TDD_PATTERN),
                        config->fading.is_uplink);
    schedule->slots_in_20_ms = 2 * ws_frame_slots(config->spacing_hz);
    schedule->has_idle_slot = ws_nr_size(params, WS_NR_IDLE_SLOT);
    for (size_t i = 0; i < schedule->slots_in_20_ms; i++)
        schedule->has_reserved[i] = ws_nr_size(params, WS_NR_RESERVED) == WS_NR_RESERVED_ALL_SLOTS;
    double slots[WS_MAX_NUMBERS];
    for (size_t i = numbers_of(params, WS_NR_RESERVED_SLOTS, slots); i-- > 0;)
        schedule->has_reserved[(size_t)slots[i]] = true;
}

// The UE's buffer is for as many layers as it has antennas, and for the table's highest modulation.
static size_t limit_bits_of(const ws_nr_config_t *config) {
    const ws_fading_config_t *link = &config->fading;
    const size_t antennas = link->is_uplink ? link->tx_antennas : link->rx_antennas;
    const size_t symbol_bits = config->mcs_table == WS_NR_1024QAM_TABLE ? 10
                               : config->mcs_table == 2                 ? 8
                                                                        : 6;
    return ws_sch_limit_bits(config->allocation.first_prb + config->allocation.prbs,
                             WS_MIN(antennas, WS_MAX_LAYERS), symbol_bits);
}

static void read_coding(ws_nr_config_t *config, const ws_params_t *params) {
    config->adapts = ws_nr_size(params, WS_NR_LINK_ADAPTATION);
    config->bler_target = ws_nr_real(params, WS_NR_BLER_TARGET);
    config->mcs_table = ws_nr_size(params, WS_NR_MCS_TABLE);
    config->mcs = ws_nr_size(params, WS_NR_MCS);
    while (config->adapts && ws_nr_config_mcs(config, config->mcs + 1))
        config->mcs++;
    config->limit_bits = ws_nr_size(params, WS_NR_LIMITED_BUFFER) ? limit_bits_of(config) : 0;
    config->iterations = ws_nr_size(params, WS_NR_ITERATIONS);
    config->transmissions = ws_nr_size(params, WS_NR_TRANSMISSIONS);
    config->processes = ws_nr_size(params, WS_NR_HARQ_PROCESSES);
    double versions[WS_MAX_NUMBERS];
    config->version_count = numbers_of(params, WS_NR_REDUNDANCY_VERSIONS, versions);
    for (size_t i = 0; i < config->version_count; i++)
        config->versions[i] = (size_t)versions[i];
}

static void read_precoder(ws_nr_config_t *config, const ws_params_t *params) {
    const size_t bundle = ws_nr_size(params, WS_NR_PRG_PRBS);
    config->precoder = config->fading.tx_antennas > 1
                           ? (ws_nr_precoder_t)ws_nr_size(params, WS_NR_PRECODER)
                           : WS_NR_NO_PRECODER;
    config->bundle_prbs = config->precoder == WS_NR_NO_PRECODER || bundle == WS_NR_PRG_WIDEBAND
                              ? 0
                              : (size_t)2 << bundle;
    config->codebook_rows = config->fading.is_uplink ? 1 : WS_MAX(config->fading.panel_rows, 1);
    config->csi_period_slots = ws_nr_size(params, WS_NR_CSI_PERIOD_SLOTS);
    config->csi_delay_slots = ws_nr_size(params, WS_NR_CSI_DELAY_SLOTS);
}

static void read_disturbances(ws_nr_config_t *config, const ws_params_t *params) {
    const double snr_db = ws_nr_real(params, WS_NR_SNR_DB),
                 evm = ws_nr_real(params, WS_NR_EVM_PERCENT) / 100;
    double inrs_db[WS_MAX_NUMBERS], delays_us[WS_MAX_NUMBERS] = {0},
                                    offsets_hz[WS_MAX_NUMBERS] = {0};
    _Static_assert((int)WS_MAX_NUMBERS == (int)WS_MAX_INTERFERERS, "a number for each interferer");
    config->interferer_count = numbers_of(params, WS_NR_INR_DB, inrs_db);
    numbers_of(params, WS_NR_INTERFERER_DELAY_US, delays_us);
    numbers_of(params, WS_NR_INTERFERER_OFFSET_HZ, offsets_hz);
    for (size_t i = 0; i < config->interferer_count; i++)
        config->interferers[i] =
            (ws_nr_interferer_t){inrs_db[i] - snr_db, delays_us[i] * 1e-6, offsets_hz[i]};
    config->noise_power = ws_from_db(-snr_db);
    config->evm_power = evm * evm;
    config->timing_offset_s = ws_nr_real(params, WS_NR_TIMING_OFFSET_NS) * 1e-9;
    config->is_sampled = ws_nr_size(params, WS_NR_DOMAIN) == WS_NR_TIME_DOMAIN;
    config->impairments = (ws_impairments_t){
        .frequency_offset_hz = ws_nr_real(params, WS_NR_FREQUENCY_OFFSET_HZ),
        .has_phase_noise = ws_params_is_set(params, WS_NR_PHASE_NOISE_DBC_HZ),
        .phase_noise_dbc_hz = ws_nr_real(params, WS_NR_PHASE_NOISE_DBC_HZ),
        .phase_noise_corner_hz = ws_nr_real(params, WS_NR_PHASE_NOISE_CORNER_KHZ) * 1e3,
        .has_amplifier = ws_params_is_set(params, WS_NR_BACKOFF_DB),
        .backoff_db = ws_nr_real(params, WS_NR_BACKOFF_DB),
        .smoothness = ws_nr_real(params, WS_NR_RAPP_SMOOTHNESS)};
}

ws_nr_config_t ws_nr_config(const ws_params_t *params) {
    ws_nr_config_t config = {
        .fading = {.model = (ws_fading_model_t)ws_nr_size(params, WS_NR_CHANNEL),
                   .own_profile = ws_params_attachment(params, WS_NR_PROFILE),
                   .delay_spread_ns = ws_nr_real(params, WS_NR_DELAY_SPREAD_NS),
                   .doppler_hz = ws_nr_real(params, WS_NR_DOPPLER_HZ),
                   .tx_antennas = ws_nr_size(params, WS_NR_TX_ANTENNAS),
                   .rx_antennas = ws_nr_size(params, WS_NR_RX_ANTENNAS),
                   .is_uplink = ws_nr_size(params, WS_NR_DIRECTION) == WS_NR_UPLINK,
                   .correlation = (ws_correlation_t)ws_nr_size(params, WS_NR_CORRELATION),
                   .panel_rows = ws_nr_size(params, WS_NR_PANEL_ROWS)},
        .estimator = (ws_estimator_t)ws_nr_size(params, WS_NR_ESTIMATOR),
        .detector = (ws_detector_t)ws_nr_size(params, WS_NR_DETECTOR),
        .tracks_frequency = ws_nr_size(params, WS_NR_FREQUENCY_TRACKING),
        .block_slots = ws_nr_size(params, WS_NR_BLOCK_FRAMES)};
    read_slots(&config, params);
    read_coding(&config, params);
    read_precoder(&config, params);
    read_disturbances(&config, params);
    return config;
}

const ws_nr_mcs_t *ws_nr_config_mcs(const ws_nr_config_t *config, size_t index) {
    if (index > WS_NR_MAX_MCS)
        return NULL;
    return (config->is_dft_spread ? ws_nr_dft_s_mcs : ws_nr_mcs)(config->mcs_table, index);
}

ws_slot_format_t ws_nr_slot_format(const ws_nr_config_t *config, ws_slot_kind_t kind,
                                   bool has_reserved, size_t layers) {
    ws_allocation_t allocation = config->allocation;
    allocation.layers = layers;
    if (kind == WS_SPECIAL_SLOT)
        allocation.symbols.end = WS_MIN(allocation.symbols.end, config->special_symbols);
    if (!has_reserved)
        allocation.reserved_symbols = 0;
    return ws_slot_format(&allocation);
}

ws_sch_format_t ws_nr_block_format(const ws_nr_config_t *config, ws_slot_kind_t kind, size_t mcs,
                                   size_t layers) {
    const ws_slot_format_t slot = ws_nr_slot_format(config, kind, false, layers);
    const ws_nr_mcs_t scheme = *ws_nr_config_mcs(config, mcs);
    const size_t coded_bits =
        ws_slot_sizing_elements(&slot, config->tbs_overhead) * layers * scheme.symbol_bits;
    return (ws_sch_format_t){ws_nr_transport_block_bits(coded_bits, scheme.rate_x2048), scheme,
                             layers, config->limit_bits};
}

size_t ws_nr_peak_bits(const ws_nr_config_t *config, ws_slot_kind_t kind) {
    size_t most = 0;
    for (size_t layers = config->adapts ? 1 : config->allocation.layers;
         layers <= config->allocation.layers; layers++)
        most = WS_MAX(most, ws_nr_block_format(config, kind, config->mcs, layers).payload_bits);
    return most;
}

double ws_nr_peak_mbps(const ws_nr_config_t *config) {
    const ws_nr_period_t period = ws_nr_period(&config->schedule);
    size_t bits = 0;
    for (ws_slot_kind_t kind = 0; kind < WS_SLOT_KINDS; kind++)
        bits += period.of_kind[kind] ? period.of_kind[kind] * ws_nr_peak_bits(config, kind) : 0;
    return (double)(bits * config->schedule.slots_in_20_ms) / ((double)period.slots * 20e3);
}

ws_subcarrier_config_t ws_nr_channel_config(const ws_nr_config_t *config, ws_fading_t *fading) {
    const size_t subcarriers = config->allocation.prbs * WS_PRB_SUBCARRIERS;
    return (ws_subcarrier_config_t){.fading = fading,
                                    .tx_antennas = config->fading.tx_antennas,
                                    .rx_antennas = config->fading.rx_antennas,
                                    .doppler_hz = config->fading.doppler_hz,
                                    .subcarriers = subcarriers,
                                    .first_hz = -(double)subcarriers / 2 * config->spacing_hz,
                                    .spacing_hz = config->spacing_hz,
                                    .delay_s = config->timing_offset_s};
}

ws_bundles_t ws_nr_bundles(const ws_nr_config_t *config) {
    return ws_bundles_of(config->allocation.first_prb, config->allocation.prbs,
                         config->bundle_prbs);
}
