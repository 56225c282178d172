// What the virtual RAN decides in each slot of an RU: the PRBs of each slice, and which transport
// blocks get through the vDU's server and the fronthaul.
#pragma once

#include "waveform/models/cell/vran/ru/ru_window.h"

uint32_t ws_vran_ru_stream_bytes(const ws_network_t *network); // that full buffers may still draw
void ws_vran_ru_allot(ws_network_t *network, const uint32_t wanted_prbs[WS_SLICES],
                      uint32_t allotted_prbs[WS_SLICES]);

static inline void ws_vran_ru_note_prbs(ws_network_t *network, size_t slice, uint32_t prbs) {
    const uint32_t slots = network->settings.window_slots;
    const uint32_t age = network->slot + 1 - network->first_slot;
    network->vran_ru->prbs[slice * slots + (age < slots ? age : 0)] = (uint16_t)prbs;
}

// These are for this slot: once before its blocks, and then whether each reaches the RU.
void ws_vran_ru_share_fronthaul(ws_network_t *network);
bool ws_vran_ru_carries(ws_network_t *network, const ws_harq_process_state_t *block);
