// What the virtual RAN decides in each slot of an RU: the PRBs of each slice, and which transport
// blocks get through the vDU's server and the fronthaul.
#pragma once

#include "waveform/models/cell/vran/ru/ru_window.h"

// Returns the bytes that the RU's full buffers may still send, up to and including the next slot.
uint32_t ws_vran_ru_stream_bytes(const ws_network_t *network);

// Divides the next slot's PRBs among the slices: each gets what it wants up to its quota, and then
// any PRBs that are lent.
void ws_vran_ru_allot(ws_network_t *network, const uint32_t wanted_prbs[WS_SLICES],
                      uint32_t allotted_prbs[WS_SLICES]);

// Notes for the report how many PRBs a slice uses in the next slot.
static inline void ws_vran_ru_note_prbs(ws_network_t *network, size_t slice, uint32_t prbs) {
    const uint32_t slots = network->settings.window_slots;
    const uint32_t age = network->slot + 1 - network->first_slot;
    network->vran_ru->prbs[slice * slots + (age < slots ? age : 0)] = (uint16_t)prbs;
}

// Computes the share of each slice's radio signals that gets through in this slot. Call it before
// the slot's blocks are sent.
void ws_vran_ru_share_fronthaul(ws_network_t *network);

// Counts a transport block's PRBs, and draws whether its radio signals reach the RU.
bool ws_vran_ru_carries(ws_network_t *network, const ws_ue_harq_state_t *block);
