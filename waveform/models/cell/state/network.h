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
#include "waveform/models/cell/results/tally.h"
#include "waveform/models/cell/state/station.h"

// A shard's output has this for each RU, and then: a load code for each later slot of the window,
// its record, the UEs that leave it, each after a ws_departure_t, and its message of
// vran/messages.h.
typedef struct {
    uint32_t record_bytes, departure_bytes, vran_bytes;
    uint32_t next_prbs; // scheduled for the next window's first slot
} ws_ru_output_t;

typedef struct {
    uint32_t target_ru, bytes;
} ws_departure_t;

// A shard's input has this for each RU, and then its record, the UEs that arrive and its message of
// vran/messages.h.
typedef struct {
    uint32_t record_bytes, arrival_bytes, vran_bytes;
} ws_ru_input_t;

// The broadcast has a row for each RU: its PRBs in the window's first slot, in 16 bits, and a load
// code for each later slot, which is what it had one window earlier.
static inline size_t ws_broadcast_row_bytes(const ws_cell_settings_t *settings) {
    return settings->window_slots + 1;
}

// A load code is a count of PRBs, halved in a band too wide for a byte.
static inline unsigned ws_load_code_shift(uint32_t band_prbs) {
    return band_prbs > UINT8_MAX;
}

// Odd counts go up in every second slot, so that the mean is kept.
static inline uint8_t ws_load_code(uint32_t prbs, uint32_t band_prbs, uint32_t slot) {
    const unsigned shift = ws_load_code_shift(band_prbs);
    return (uint8_t)((prbs + (shift & (slot | (prbs == band_prbs)))) >> shift);
}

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

// exchange.c. The second drops a UE, records its large-scale figures and returns its best RU.
bool ws_cell_exchange(void *prepared, const ws_exchange_t *exchange, ws_error_t *error);
uint16_t ws_network_drop(ws_network_t *network, uint32_t id, ws_ue_state_t *state);

// window.c
bool ws_cell_run_block(void *prepared, const ws_block_t *block, ws_error_t *error);

// air.c. PRBs count from the station's first.
void ws_reception_prepare(ws_network_t *network);
void ws_reception_sinr(const ws_network_t *network, const ws_ue_t *ue, uint32_t first_prb,
                       uint32_t prbs, float *sinr);
void ws_reception_report_cqi(const ws_network_t *network, ws_ue_t *ue);

// scheduler.c. Chooses the next slot's blocks, and returns their PRBs.
uint32_t ws_schedule(ws_network_t *network);

// mac.c. The first sends this slot's blocks. The others return one transfer, or all of a UE, to the
// queue.
void ws_mac_transmit(ws_network_t *network);
void ws_mac_abandon_process(ws_network_t *network, size_t index);
void ws_mac_abandon_ue(ws_network_t *network, ws_ue_t *ue);

// queue.c. Each acts at the end of the slot.
void ws_packet_buffer_take_arrivals(ws_network_t *network, ws_ue_t *ue); // straight from the source
void ws_packet_buffer_fill(ws_network_t *network, ws_ue_t *ue,
                           uint32_t bytes); // from a full buffer
void ws_packet_buffer_push(ws_network_t *network, ws_ue_t *ue,
                           ws_packet_t packet); // counted as offered
void ws_packet_buffer_expire(ws_network_t *network, ws_ue_t *ue);
void ws_packet_buffer_deliver(ws_network_t *network, ws_ue_t *ue, uint32_t bytes);
void ws_packet_buffer_count_drop(ws_network_t *network, ws_ue_t *ue, uint32_t bytes,
                                 size_t slice_counter);

// mobility.c. The first is for a UE that is new to the station.
void ws_mobility_attach(ws_network_t *network, ws_ue_t *ue);
void ws_mobility_measure(ws_network_t *network, ws_ue_t *ue);
void ws_mobility_hand_over(ws_network_t *network, ws_ue_t *ue);
uint32_t ws_mobility_link_update_period(const ws_cell_settings_t *settings, size_t motion);
