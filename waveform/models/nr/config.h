// A point's settings in the terms of the parts, and the sizes that follow from them.
#pragma once

#include "waveform/models/nr/keys.h"
#include "waveform/models/nr/schedule.h"
#include "waveform/nr/phy/receiver.h"
#include "waveform/ofdm/time_domain/sampled_channel.h"

typedef struct {
    double power_db, delay_s, frequency_offset_hz;
} ws_nr_interferer_t;

typedef struct {
    double spacing_hz;
    bool is_dft_spread;
    ws_allocation_t allocation; // of a full slot with the most layers and the reserved elements
    size_t special_symbols, tbs_overhead;
    ws_nr_schedule_t schedule;

    size_t mcs_table, mcs; // with link adaptation, the highest
    size_t limit_bits, iterations;
    size_t transmissions, processes;
    size_t version_count, versions[WS_MAX_NUMBERS];
    bool adapts;
    double bler_target;

    ws_nr_precoder_t precoder;
    size_t bundle_prbs; // 0 for all
    size_t codebook_rows;
    size_t csi_period_slots, csi_delay_slots;

    ws_fading_config_t fading;
    size_t interferer_count;
    ws_nr_interferer_t interferers[WS_MAX_INTERFERERS];
    double noise_power, evm_power, timing_offset_s;
    bool is_sampled;
    ws_impairments_t impairments;

    ws_estimator_t estimator;
    ws_detector_t detector;
    bool tracks_frequency;
    size_t block_slots;
} ws_nr_config_t;

// Reads values that have their defaults. The TDD pattern must be valid.
ws_nr_config_t ws_nr_config(const ws_params_t *params);

// Returns an MCS of the point's table, or NULL if that has no such index.
const ws_nr_mcs_t *ws_nr_config_mcs(const ws_nr_config_t *config, size_t index);

// Returns the format of a slot.
ws_slot_format_t ws_nr_slot_format(const ws_nr_config_t *config, ws_slot_kind_t kind,
                                   bool has_reserved, size_t layers);

// Returns the format of a transport block that is first sent in such a slot.
ws_sch_format_t ws_nr_block_format(const ws_nr_config_t *config, ws_slot_kind_t kind, size_t mcs,
                                   size_t layers);

// Returns the size of the largest such block.
size_t ws_nr_peak_bits(const ws_nr_config_t *config, ws_slot_kind_t kind);

// Returns the throughput if every slot delivers such a block.
double ws_nr_peak_mbps(const ws_nr_config_t *config);

// Returns the per-subcarrier channel of the wanted signal.
ws_subcarrier_config_t ws_nr_channel_config(const ws_nr_config_t *config, ws_fading_t *fading);

// Returns the bundles of the precoder.
ws_bundles_t ws_nr_bundles(const ws_nr_config_t *config);
