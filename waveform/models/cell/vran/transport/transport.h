// The packets on their way from the applications to the RUs. Each link and server takes them one at
// a time, whole, in the order of their arrival.
#pragma once

#include "waveform/models/cell/results/tally.h"
#include "waveform/models/cell/vran/transport/radio_signals.h"

typedef struct ws_transport ws_transport_t;

ws_transport_t *ws_transport_new(const ws_ran_t *ran);
void ws_transport_destroy(ws_transport_t *transport);

// Starts a window with the packets that ws_transport_store wrote. Like the next, it fails if they
// make no sense.
bool ws_transport_load(ws_transport_t *transport, uint32_t first_slot, uint32_t end_slot,
                       ws_reader_t held);

// Adds the window's ws_offer_t for the UEs that were at an RU.
bool ws_transport_offer(ws_transport_t *transport, uint16_t ru, ws_reader_t offers);

// From now on the UE's packets go to another RU. Those under way keep their path.
void ws_transport_follow(ws_transport_t *transport, uint32_t ue, uint16_t ru);

typedef struct {
    uint64_t bytes, packets, ip_packets;
} ws_offered_t;

// Runs the window in the room that the signals leave. It sets each resource's `work`, adds to each
// flow's `offered`, and counts the new packets.
void ws_transport_run(ws_transport_t *transport, const ws_flow_state_t *flows,
                      const ws_radio_signals_t *signals, ws_work_t *work, ws_offered_t *offered,
                      ws_window_counts_t *counts);

// The ws_notice_t of the packets that have left the network in the window.
ws_reader_t ws_transport_notices(const ws_transport_t *transport, size_t ru);

// Appends those that have not.
void ws_transport_store(const ws_transport_t *transport, ws_buffer_t *to);
