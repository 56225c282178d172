// The model, prepared for one thread, and what the files that simulate it share.
//
//   exchange.c  between windows: the drop, moving UEs, and what each RU learns of the others
//   window.c    a block: one RU after the other, slot by slot
//   air.c       what a UE receives in a slot
//   scheduler.c who gets which PRBs
//   mac.c       sending transport blocks, HARQ and the outer loop
//   queue.c     a UE's packets at its RU
//   mobility.c  following a UE's path, and event A3
//   agents/     users' Python code; see agents/agent.h
//   vran/       slices, the transport network and the controller; see vran/vran.h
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
    ws_large_scale_t *large_scale;
    ws_cell_offsets_t offsets;
    ws_agent_t predictor;
    struct ws_vran *vran; // NULL without a controller, like `vran_ru`

    // From the first block on, since an exchange does not need them.
    ws_abstraction_t *abstraction;
    const ws_prb_kernels_t *kernels;
    ws_fading_t *fadings[2]; // without and with a direct path
    ws_station_t *station;
    struct ws_vran_ru *vran_ru;
    ws_faded_signal_t *signals;
    float *lumped_loads; // of the station's neighbours, in each slot of the window
    uint32_t *summed_loads;

    // Within a block.
    ws_draw_key_t key;
    const uint8_t *broadcast;
    uint32_t first_slot, end_slot, slot;
    uint64_t rows_per_slot_x65536[WS_MOTIONS]; // of the fading, in the station's band
    uint32_t link_update_periods[WS_MOTIONS];  // in measurements
    ws_buffer_t reporters; // of this slot, for the predictor: indices of UEs in 32 bits
    ws_recorder_t recorder;
    bool is_measuring; // after the warm-up
    uint64_t *counts;  // the fields up to WS_CELL_COUNTERS, for this side of the warm-up's end
} ws_network_t;

static inline void ws_network_record(const ws_network_t *network, size_t histogram, double value) {
    if (network->is_measuring)
        ws_histogram_record(&ws_cell_fields[histogram],
                            network->recorder.tally + network->offsets.of[histogram], value);
}

static inline uint32_t ws_end_of_slot_tick(const ws_network_t *network) {
    return (network->slot + 1) * WS_TICKS_PER_SLOT;
}

static inline size_t ws_slice_of(const ws_network_t *network, const ws_ue_t *ue) {
    return network->settings.slice_of[ue->state.service];
}

static inline size_t ws_slice_of_process(const ws_network_t *network, size_t index) {
    return ws_slice_of(network,
                       &network->station->ues[network->station->processes[index]->state.ue]);
}
