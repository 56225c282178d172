// The packets on their way from the applications to the RUs. Each link and server takes them one at
// a time, whole, in the order of their arrival.
#pragma once

#include "waveform/models/cell/results/tally.h"
#include "waveform/models/cell/vran/transport/radio_signals.h"

typedef struct ws_transport ws_transport_t;

// Creates the queues of all links and servers. `ran` must outlive them.
ws_transport_t *ws_transport_new(const ws_ran_t *ran);

// Frees the queues, which may be NULL.
void ws_transport_destroy(ws_transport_t *transport);

// Starts a window with the packets that ws_transport_store wrote. Returns false if they are
// damaged.
bool ws_transport_load(ws_transport_t *transport, uint32_t first_slot, uint32_t end_slot,
                       ws_reader_t held);

// Adds the window's new packets, as ws_offer_t, for the UEs that were at an RU. Returns false if
// they are damaged.
bool ws_transport_offer(ws_transport_t *transport, uint16_t ru, ws_reader_t offers);

// Sends a UE's packets to another RU from now on. Those under way keep their path, but come out at
// the new RU.
void ws_transport_follow(ws_transport_t *transport, uint32_t ue, uint16_t ru);

typedef struct {
    uint64_t bytes, packets, ip_packets;
} ws_offered_t;

// Carries the window's packets in the capacity that the radio signals leave. It sets each
// resource's `work`, adds to each flow's `offered`, and counts the new packets.
void ws_transport_run(ws_transport_t *transport, const ws_flow_state_t *flows,
                      const ws_radio_signals_t *signals, ws_work_t *work, ws_offered_t *offered,
                      ws_window_counts_t *counts);

// Returns a ws_notice_t for each of an RU's packets that has left the network in the window.
ws_reader_t ws_transport_notices(const ws_transport_t *transport, size_t ru);

// Appends the packets that are still under way at the end of the window.
void ws_transport_store(const ws_transport_t *transport, ws_buffer_t *to);
