#include "waveform/models/nr/cautions.h"

#include "waveform/models/nr/conformance.h"

#include <math.h>

// Half a turn between two DM-RS symbols looks the same in both directions.
static bool is_offset_ambiguous(const ws_nr_config_t *config) {
    const ws_pilot_symbols_t dmrs = ws_slot_format(&config->allocation).dmrs;
    const size_t gap = dmrs.count > 1 ? dmrs.numbers[1] - dmrs.numbers[0] : SIZE_MAX;
    const double symbol_s = ws_slot_s(config->spacing_hz) / WS_SLOT_SYMBOLS;
    return config->tracks_frequency && config->estimator != WS_ESTIMATOR_PERFECT &&
           !config->allocation.ptrs_symbols &&
           fabs(config->impairments.frequency_offset_hz) * symbol_s * (double)gap > 0.5;
}

// TS 38.214 clause 5.1.3 lets a UE skip a first transmission with a code rate above 0.95.
static bool has_overfull_slots(const ws_nr_config_t *config) {
    const size_t layers = config->allocation.layers;
    const ws_nr_period_t period = ws_nr_period(&config->schedule);
    bool is_overfull = false;
    for (ws_slot_kind_t kind = 0; kind < WS_SLOT_KINDS && period.of_kind[kind] > 0; kind++) {
        const ws_sch_format_t format = ws_nr_block_format(config, kind, config->mcs, layers);
        const ws_nr_code_t code = ws_sch_code(&format);
        const size_t elements = ws_nr_slot_format(config, kind, true, layers).slot_data_elements;
        is_overfull |=
            100 * ws_framing_bits(&code.framing) > 95 * elements * layers * format.mcs.symbol_bits;
    }
    return is_overfull;
}

const char *ws_nr_caution(const ws_params_t *params, const ws_nr_config_t *config) {
    if (is_offset_ambiguous(config))
        return "the DM-RS symbols are too far apart to measure this frequency_offset_hz; raise "
               "dmrs_additional, or set ptrs = on";
    if (config->versions[0] != 0)
        return "redundancy_versions does not start with 0, so a first transmission lacks "
               "information bits";
    if (ws_nr_test_needs_ml(params) && config->allocation.layers > 2)
        return "this test is meant for a maximum-likelihood receiver, but with 3 layers only the "
               "linear ones exist here";
    if (config->precoder == WS_NR_NO_PRECODER &&
        config->fading.tx_antennas > config->allocation.layers)
        return "with precoder = none, only one transmit antenna for each layer is used";
    if (config->fading.model == WS_FADING_AWGN && config->precoder == WS_NR_RANDOM &&
        config->fading.tx_antennas > config->fading.rx_antennas)
        return "with more transmit than receive antennas, random precoders make even awgn fade; "
               "for plain noise, set tx_antennas = 1";
    if (!config->adapts && has_overfull_slots(config))
        return "in some slots the code rate is above 0.95, so first transmissions may fail at any "
               "SNR; reserved elements and a PT-RS raise it, and tbs_overhead lowers it";
    return NULL;
}
