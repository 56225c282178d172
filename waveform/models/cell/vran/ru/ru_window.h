// An RU's side of the virtual RAN over one window: it loads the exchange's orders, takes in the
// packets that the transport network delivers, and reports back.
#pragma once

#include "waveform/models/cell/state/network.h"
#include "waveform/models/cell/vran/messages.h"

typedef struct ws_vran_ru {
    ws_ru_orders_t orders;
    float *others_prbs;              // for each stage and slot of the window
    float carried_shares[WS_SLICES]; // the share of this slot's radio signals that gets through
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

// Creates the state, which serves one RU after the other.
ws_vran_ru_t *ws_vran_ru_new(const ws_cell_settings_t *settings);

// Frees the state, which may be NULL.
void ws_vran_ru_destroy(ws_vran_ru_t *vran_ru);

// Loads the RU's message from the exchange. The station must be loaded first. Returns false if the
// message is damaged.
bool ws_vran_ru_load(ws_network_t *network, ws_reader_t message);

// Takes the packets that leave the transport network in this slot: buffers those that have arrived,
// and counts the others.
void ws_vran_ru_receive(ws_network_t *network);

// Ends the window: judges the UEs, completes the report and draws the next window's packets. Call
// it before the UEs are stored.
void ws_vran_ru_close(ws_network_t *network, ws_window_counts_t *counts);

// Appends the RU's message to the exchange, and returns its size in bytes.
uint32_t ws_vran_ru_store(const ws_network_t *network, ws_buffer_t *output);
