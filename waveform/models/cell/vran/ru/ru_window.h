// The RU's end of the virtual RAN, within a block: it follows the exchange's orders, takes in the
// packets that the transport network delivers, and reports back.
#pragma once

#include "waveform/models/cell/state/network.h"
#include "waveform/models/cell/vran/messages.h"

typedef struct ws_vran_ru {
    ws_ru_orders_t orders;
    float *others_prbs;              // for each stage and slot of the window
    float carried_shares[WS_SLICES]; // of this slot's radio signals
    bool ends_row;
    uint32_t row_first_slot;

    // The notices' `ue` is an index in the station. Each slot's are chained, and 0 ends a chain.
    ws_notice_t *notices;
    uint32_t *next_notices, *first_notices;
    size_t notice_capacity;
    uint32_t *ue_indices; // by id; those of UEs elsewhere are stale

    ws_ru_report_t report;
    uint16_t *prbs; // for each slice and slot of the window
    ws_buffer_t offers;
} ws_vran_ru_t;

ws_vran_ru_t *ws_vran_ru_new(const ws_cell_settings_t *settings);
void ws_vran_ru_destroy(ws_vran_ru_t *vran_ru);

// After the station. Fails if the bytes make no sense.
bool ws_vran_ru_load(ws_network_t *network, ws_reader_t message);

// Queues the packets that arrive in this slot.
void ws_vran_ru_receive(ws_network_t *network);

// The first comes before the UEs are stored. The second returns the bytes that it has added.
void ws_vran_ru_close(ws_network_t *network, ws_window_counts_t *counts);
uint32_t ws_vran_ru_store(const ws_network_t *network, ws_buffer_t *output);
