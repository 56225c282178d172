// The prepared model of one thread, which all parts of the simulation share. A block loads one RU
// after the other into its `station`.
#pragma once

#include "waveform/models/cell/agents/agent.h"
#include "waveform/models/cell/propagation/fading.h"
#include "waveform/models/cell/radio/abstraction.h"
#include "waveform/models/cell/radio/prb_kernels.h"
#include "waveform/models/cell/results/tally.h"
#include "waveform/models/cell/state/station.h"

typedef struct {
    ws_cell_settings_t settings;
    ws_cell_layout_t *layout;
    uint16_t *shard_order; // of the RUs; each shard takes the next `shard_rus`
    ws_large_scale_t *large_scale;
    ws_cell_offsets_t offsets;
    ws_agent_t predictor;
    struct ws_vran *vran; // NULL without a controller, as `vran_ru` is

    // Created for the first block, since an exchange does not need them.
    ws_abstraction_t *abstraction;
    const ws_prb_kernels_t *kernels;
    const ws_wake_kernels_t *wake_kernels;
    ws_fading_table_t *fadings[2]; // by ws_fading_kind_t: without and with LOS
    ws_station_t *station;
    struct ws_vran_ru *vran_ru;
    ws_faded_signal_t *signals; // room for twice a UE's links
    float *lumped_loads;        // of the station's neighbours, in each slot of the window
    uint32_t *summed_loads;

    // Within a block.
    ws_draw_key_t key;
    const uint8_t *broadcast;
    uint32_t first_slot, end_slot, slot;
    uint64_t rows_per_slot_x65536[WS_MOTIONS]; // of the fading, in the station's band
    uint32_t link_update_periods[WS_MOTIONS];  // in measurements
    ws_buffer_t reporters; // 32-bit indices of the UEs that reported a CQI in this slot
    ws_recorder_t recorder;
    bool is_measuring; // after the warm-up
    uint64_t *counts;  // the current half of the block's ws_window_counts_t
} ws_network_t;

// Adds a value to a histogram of the tally, except during the warm-up.
static inline void ws_network_record(const ws_network_t *network, size_t histogram, double value) {
    if (network->is_measuring)
        ws_histogram_record(&ws_cell_fields[histogram],
                            network->recorder.tally + network->offsets.of[histogram], value);
}

// Returns the tick at which the current slot ends.
static inline uint32_t ws_end_of_slot_tick(const ws_network_t *network) {
    return (network->slot + 1) * WS_TICKS_PER_SLOT;
}

// Returns the slice that carries a UE's service.
static inline size_t ws_slice_of(const ws_network_t *network, const ws_ue_t *ue) {
    return network->settings.slice_of[ue->state.service];
}

// Returns the slice of the station's HARQ process at `index`.
static inline size_t ws_slice_of_process(const ws_network_t *network, size_t index) {
    return ws_slice_of(network,
                       &network->station->ues[network->station->processes[index]->state.ue]);
}
